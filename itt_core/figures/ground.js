// Where the fleet has been, under the routes of the board and of every other map. `L` is Leaflet.
// The dots are painted on tiles: as thousands of shapes, they would hold up each redraw.

export const GROUND_COLOUR = "#7b8492", TILE = 256;

/** A dot at each of the positions, in the named pane. */
export function dotLayer(map, positions, pane) {
  const dots = positions.map((at) => map.project(at, 0));
  const Dots = L.GridLayer.extend({
    createTile({ x, y, z }) {
      const sharpness = Math.ceil(devicePixelRatio), size = TILE * sharpness;
      const tile = Object.assign(document.createElement("canvas"), { width: size, height: size });
      const pen = tile.getContext("2d");
      Object.assign(pen, { fillStyle: GROUND_COLOUR, globalAlpha: 0.33 }).scale(
        sharpness,
        sharpness,
      );
      for (const dot of dots) {
        const left = dot.x * 2 ** z - TILE * x, top = dot.y * 2 ** z - TILE * y;
        if (left >= 0 && left < TILE && top >= 0 && top < TILE) pen.fillRect(left, top, 2, 2);
      }
      return tile;
    },
  });
  return dots.length ? new Dots({ pane }) : L.layerGroup();
}
