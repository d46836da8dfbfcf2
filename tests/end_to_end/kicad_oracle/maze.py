"""A plain maze router that owes nothing to Tollway. It lays the routing that a board is generated around."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict

from .geometry import Point, Shape
from .model import Board, Obstacle, Sizes, Track, Via
from .placement import is_on_board

CELL = 0.25  # a step is two cells, so that its middle can be tested too
REACH = 1.2  # how far from copper its distance is recorded
SLACK = 0.03  # for what lies between the tested points
VIA_COST, BEND_COST, ASTAR_WEIGHT, MAX_EXPANSIONS = 10, 1.5, 1.5, 4000
DIRECTIONS = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
Node = tuple[int, int, str]


def point_of(node: Node) -> Point:
    return node[0] * CELL, node[1] * CELL


def obstacles_of(board: Board) -> list[Obstacle]:
    pads = [Obstacle(part.shape_of(pad), board.layers_of(part, pad), pad.net) for part, pad in board.pads()]
    tracks = [Obstacle(track.shape(), (track.layer,), track.net) for track in board.tracks]
    return pads + tracks + [Obstacle(via.shape(), board.layers, via.net) for via in board.vias] + board.obstacles


class MazeRouter:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.near: dict[tuple[int, int], list[tuple[Obstacle, float]]] = defaultdict(list)
        for obstacle in obstacles_of(board):
            self.mark(obstacle)

    def mark(self, obstacle: Obstacle) -> None:
        spans = (
            range(math.ceil((middle - half - REACH) / CELL), int((middle + half + REACH) / CELL) + 1)
            for middle, half in zip(obstacle.shape.centre, obstacle.shape.extent())
        )
        for x, y in itertools.product(*spans):
            distance = obstacle.shape.distance((x * CELL, y * CELL))
            if distance < REACH:
                self.near[x, y].append((obstacle, distance))

    def fits(self, x: int, y: int, layer: str | None, net: str) -> bool:
        """A track on that layer, or with None a via, which also stays out of its own net's pads and vias."""
        sizes = self.board.sizes[net]
        radius = (sizes.width if layer else sizes.via) / 2 + SLACK
        for obstacle, distance in self.near.get((x, y), ()):
            if obstacle.net == net:
                if not layer and distance < radius + 0.15:
                    return False
            elif not layer or layer in obstacle.layers:
                clearance = max(sizes.clearance, self.board.sizes.get(obstacle.net, Sizes()).clearance)
                if distance < radius + clearance + obstacle.margin:
                    return False
        return is_on_board((x * CELL, y * CELL))

    def search(self, net: str, sources: list[Node], targets: set[Node]) -> list[Node]:
        """Empty if it finds no path. Bends are of 45 degrees."""
        goal = min(targets, key=lambda node: (math.dist(node[:2], sources[0][:2]), node))
        heap = [(0.0, 0.0, node, node, -1) for node in sources]
        parents: dict[Node, Node] = {}
        while heap and len(parents) < MAX_EXPANSIONS:
            _, cost, node, parent, heading = heapq.heappop(heap)
            if node in parents:
                continue
            parents[node] = parent
            if node in targets:
                path = [node]
                while parents[path[-1]] != path[-1]:
                    path.append(parents[path[-1]])
                return path
            x, y, layer = node
            steps = []
            for turn in range(8) if heading < 0 else ((heading + change) % 8 for change in (-1, 0, 1)):
                dx, dy = DIRECTIONS[turn]
                to = (x + 2 * dx, y + 2 * dy, layer)
                if to not in parents and self.fits(x + dx, y + dy, layer, net) and self.fits(*to, net):
                    steps.append((to, 2 * math.hypot(dx, dy) + BEND_COST * (turn != heading), turn))
            if heading >= 0 and self.fits(x, y, None, net):
                steps += [((x, y, other), VIA_COST, -1) for other in self.board.layers if other != layer]
            for to, price, turn in steps:
                estimate = ASTAR_WEIGHT * math.dist(to[:2], goal[:2])
                heapq.heappush(heap, (cost + price + estimate, cost + price, to, node, turn))
        return []

    def lay(self, net: str, path: list[Node]) -> None:
        sizes = self.board.sizes[net]
        runs = itertools.groupby(zip(path, path[1:]), lambda step: (step[1][0] - step[0][0], step[1][1] - step[0][1]))
        for direction, run in runs:
            steps = list(run)
            start, end = steps[0][0], steps[-1][1]
            if direction == (0, 0):
                self.board.vias.append(Via(net, point_of(start), sizes.via, sizes.drill))
                self.mark(Obstacle(self.board.vias[-1].shape(), self.board.layers, net))
            else:
                self.board.tracks.append(Track(net, start[2], point_of(start), point_of(end), sizes.width))
                self.mark(Obstacle(self.board.tracks[-1].shape(), (start[2],), net))

    def entries(self, net: str, shape: Shape, layers: tuple[str, ...]) -> list[Node]:
        """The node nearest the middle of a pad that a track may end on, on each of its layers."""
        x, y = (2 * round(value / CELL / 2) for value in shape.centre)
        cells = sorted(
            itertools.product((x - 2, x, x + 2), (y - 2, y, y + 2)),
            key=lambda cell: math.dist((cell[0] * CELL, cell[1] * CELL), shape.centre),
        )
        for cell in cells:
            nodes = [(*cell, layer) for layer in layers if self.fits(*cell, layer, net)]
            if nodes and shape.distance(point_of(nodes[0])) <= 0:
                return nodes
        return []

    def route(self, net: str) -> None:
        """Joins each pad to one that is joined already. A pad that it cannot reach leaves the net."""
        joined: set[Node] = set()
        for part, pad in self.board.pads():
            if pad.net == net:
                entries = self.entries(net, part.shape_of(pad), self.board.layers_of(part, pad))
                path = self.search(net, entries, joined) if entries and joined else []
                if path or (entries and not joined):
                    self.lay(net, path)
                    joined.update(entries)
                else:
                    part.disconnect(pad)
