"""Spoils a routing with tracks and vias that are just inside or just outside some limit."""

from __future__ import annotations

from random import Random

from .geometry import Point, moved
from .maze import obstacles_of
from .model import Board, Obstacle, Track, Via
from .placement import CENTRE, PAIR, is_on_board

# Beyond the 0.005 mm by which KiCad's polygons may differ from the curves that they stand for.
ERRORS = (-0.06, -0.02, -0.008, 0.008, 0.02, 0.06)
WIDTHS = (0.09, 0.14, 0.16, 0.2, 0.2, 0.2, 0.24, 0.26, 0.31, 0.6)
VIAS = ((0.6, 0.3), (0.6, 0.3), (0.8, 0.4), (0.69, 0.36), (0.49, 0.25), (0.58, 0.4), (1.1, 0.65))
PROBES = 24


def beside(target: Obstacle, rng: Random, distance: float) -> tuple[Point, float]:
    """A point at that distance from a side or a corner, and the direction of the rim there."""
    shape, quarter = target.shape, rng.randrange(4)
    out, along = (shape.half_y, shape.half_x) if quarter % 2 else (shape.half_x, shape.half_y)
    angle = shape.angle + 90 * quarter
    at_corner = rng.random() < 0.25
    foot = moved(shape.centre, (out, -along if at_corner else rng.uniform(-along, along)), angle)
    angle += 45 * at_corner
    return moved(foot, (shape.radius + distance, 0), angle), angle + 90


def is_loose(obstacles: list[Obstacle], probe: Track | Via, layers: tuple[str, ...]) -> bool:
    """On the board, and touching nothing. KiCad would give loose copper the net of what it touches."""
    shape = probe.shape()
    samples = [moved(shape.centre, (shape.half_x * step / 4, 0), shape.angle) for step in range(-4, 5)]
    if not all(map(is_on_board, samples)):
        return False
    return all(
        obstacle.shape.distance(sample) > shape.radius + 0.06
        for obstacle in obstacles
        if obstacle.net and set(layers) & set(obstacle.layers) and obstacle.shape.distance(shape.centre) < 3
        for sample in samples
    )


def add_probe(board: Board, rng: Random, obstacles: list[Obstacle], net: str) -> None:
    target = rng.choice(board.obstacles if rng.random() < 0.35 else obstacles)
    gap = rng.choice((*board.gaps, board.sizes[net].clearance)) + rng.choice(ERRORS)
    if rng.random() < 0.35:
        diameter, drill = rng.choice(VIAS)
        via = Via(net, beside(target, rng, gap + diameter / 2)[0], diameter, drill)
        if is_loose(obstacles, via, board.layers):
            board.vias.append(via)
            obstacles.append(Obstacle(via.shape(), board.layers, net))
        return
    width, half, layer = rng.choice(WIDTHS), rng.choice((0.09, 0.19, 0.21, 0.5, 0.8)), rng.choice(target.layers)
    at, angle = beside(target, rng, gap + width / 2)
    track = Track(net, layer, moved(at, (-half, 0), angle), moved(at, (half, 0), angle), width)
    bend = Track(net, layer, track.end, moved(track.end, (0.7, 0), angle - rng.choice((30, 45, 62, 88, 120))), width)
    tracks = [track, bend] if rng.random() < 0.3 else [track]
    if all(is_loose(obstacles, each, (layer,)) for each in tracks):
        board.tracks += tracks
        obstacles += [Obstacle(each.shape(), (layer,), net) for each in tracks]


def add_coupled_run(board: Board, rng: Random, obstacles: list[Obstacle]) -> None:
    at = moved(CENTRE, (rng.uniform(-17, 17), rng.uniform(-10, 10)))
    pitch = 0.2 + rng.choice((0.2, 0.3)) + rng.choice(ERRORS)
    pair = [Track(net, "B.Cu", moved(at, (0, y)), moved(at, (2, y)), 0.2) for net, y in zip(PAIR, (0, pitch))]
    if all(is_loose(obstacles, track, ("B.Cu",)) for track in pair):
        board.tracks += pair
        obstacles += [Obstacle(track.shape(), ("B.Cu",), track.net) for track in pair]


def add_probes(board: Board, rng: Random) -> None:
    obstacles = obstacles_of(board)
    # Loose copper leaves its net open, so some nets get none. Those with sizes of their own get more.
    nets = rng.sample(list(board.sizes), len(board.sizes) // 2)
    nets += [net for net, sizes in board.sizes.items() if sizes.clearance != 0.2 or sizes.width != 0.2]
    if board.tracks and rng.random() < 0.3:  # a stub that may run into anything
        track = rng.choice(board.tracks)
        end = moved(track.end, (rng.uniform(1, 2.5), 0), rng.uniform(0, 360))
        board.tracks.append(Track(track.net, track.layer, track.end, end, track.width))
        obstacles.append(Obstacle(board.tracks[-1].shape(), (track.layer,), track.net))
    if rng.random() < 0.5:
        add_coupled_run(board, rng, obstacles)
    for _ in range(PROBES):
        add_probe(board, rng, obstacles, rng.choice(nets))
