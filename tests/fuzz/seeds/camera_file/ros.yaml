image_width: 64
image_height: 48
camera_matrix:
  data: [70, 0, 31.5, 0, 72, 22, 0, 0, 1]
distortion_model: plumb_bob
D: !!opencv-matrix
  data: [-0.2, 0.1, 0, 0, 0]
R: [1, 0, 0, 0, 1, 0, 0, 0, 1]
P: [60, 0, 30, -6, 0, 60, 20, 0, 0, 0, 1, 0]
