// Flat polygons to pixels with a depth buffer, which hides surfaces exactly and needs no WebGL.

/** The unit normal, by Newell's method. */
function normalOf(points) {
  const sum = [0, 0, 0];
  points.forEach((a, at) => {
    const b = points[(at + 1) % points.length];
    for (let i = 0; i < 3; i++) {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      sum[i] += (a[j] - b[j]) * (a[k] + b[k]);
    }
  });
  const length = Math.hypot(...sum) || 1;
  return sum.map((part) => part / length);
}

/** For each pixel, the index of the nearest polygon or -1. Points are [x, y, nearness]. */
function rasterise(polygons, width, height) {
  const owner = new Int32Array(width * height).fill(-1);
  const nearest = new Float32Array(width * height).fill(-Infinity);
  polygons.forEach((points, index) => {
    const [nx, ny, nz] = normalOf(points);
    if (Math.abs(nz) < 1e-3) return;
    const offset = points.reduce((sum, [x, y, z]) => sum + nx * x + ny * y + nz * z, 0) / points.length;
    const heights = points.map((point) => point[1]);
    const bottom = Math.min(height - 1, Math.max(...heights));
    for (let y = Math.max(0, Math.ceil(Math.min(...heights))); y <= bottom; y++) {
      const crossings = [];
      points.forEach(([ax, ay], at) => {
        const [bx, by] = points[(at + 1) % points.length];
        if (ay <= y !== by <= y) crossings.push(ax + ((y - ay) / (by - ay)) * (bx - ax));
      });
      crossings.sort((a, b) => a - b);
      for (let at = 0; at < crossings.length; at += 2) {
        const right = Math.min(width, crossings[at + 1]);
        for (let x = Math.max(0, Math.ceil(crossings[at])); x < right; x++) {
          const nearness = (offset - nx * x - ny * y) / nz;
          if (nearness > nearest[y * width + x]) {
            nearest[y * width + x] = nearness;
            owner[y * width + x] = index;
          }
        }
      }
    }
  });
  return owner;
}
