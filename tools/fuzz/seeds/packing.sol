# Cost: 2
# Tail Head Net
1 2 1
2 4 1
