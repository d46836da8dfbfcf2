tollway_link_boost(${target} regex)
