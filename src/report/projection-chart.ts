import type * as Plot from '@observablehq/plot';
import type { PointKind, Projection } from '../compare/results.js';
import { formatCount } from '../core/text.js';

export const POINT_STYLES: Record<PointKind, { title: string; glyph: string }> = {
  majority: { title: 'kept, largest class', glyph: '●' },
  minority: { title: 'kept, smaller classes', glyph: '●' },
  added: { title: 'added', glyph: '+' },
  removed: { title: 'removed', glyph: '×' },
};

export function describeChange({ added, removed }: Projection['counts']): string {
  const parts = [added > 0 && `${formatCount(added)} added`, removed > 0 && `${formatCount(removed)} removed`];
  return parts.filter(Boolean).join(', ') || 'unchanged';
}

/** What the picture needs of Observable Plot. Passed in, so that a caller can load the library late. */
export type PlotLibrary = Pick<typeof Plot, 'plot' | 'dot' | 'frame'>;

/** The scatter plot of one projection. `colorOf` gives a CSS colour for a kind of point, and for the frame. */
export function projectionChart(
  { plot, dot, frame }: PlotLibrary,
  points: Projection['points'],
  colorOf: (name: PointKind | 'line') => string,
  options: { width: number; document?: Document },
): Element {
  const r = options.width > 300 ? 2.2 : 1.6;
  const layer = (kind: PointKind, style: Plot.DotOptions): Plot.Dot => {
    const flat = points[kind];
    const pairs = Array.from({ length: flat.length / 2 }, (_, i) => flat.slice(2 * i, 2 * i + 2));
    return dot(pairs, { r, ariaDescription: POINT_STYLES[kind].title, ...style });
  };
  // A few removed rows must stand out; thousands must not bury the rest.
  const removedOpacity = points.removed.length > 400 ? 0.35 : 0.9;
  return plot({
    ...options,
    height: Math.round(options.width * 0.85),
    margin: 1,
    inset: 6,
    axis: null,
    x: { domain: [0, 1000] },
    y: { domain: [0, 1000] },
    marks: [
      frame({ stroke: colorOf('line'), rx: 6 }),
      layer('majority', { fill: colorOf('majority'), fillOpacity: 0.6 }),
      layer('added', { symbol: 'plus', stroke: colorOf('added'), strokeWidth: 1, strokeOpacity: 0.8, r: r * 1.2 }),
      layer('removed', {
        symbol: 'times',
        stroke: colorOf('removed'),
        strokeWidth: 0.9,
        strokeOpacity: removedOpacity,
        r: r * 1.2,
      }),
      layer('minority', { fill: colorOf('minority'), fillOpacity: 0.85 }),
    ],
  });
}
