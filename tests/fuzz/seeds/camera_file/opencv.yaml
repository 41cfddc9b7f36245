%YAML:1.0
---
image_width: 64
image_height: 48
M1: !!opencv-matrix
  rows: 3
  cols: 3
  dt: d
  data: [50, 0, 32, 0, 50, 24, 0, 0, 1]
D1: [0.1, 0, 0, 0, 0]
M2: [50, 0, 32, 0, 50, 24, 0, 0, 1]
R: [1, 0, 0, 0, 1, 0, 0, 0, 1]
T: [-0.1, 0, 0]
