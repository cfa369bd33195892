"""Making meshes from blocks, and raising their order."""
