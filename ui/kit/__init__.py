"""What every panel is built from: boxes, a canvas, icons and widgets."""
