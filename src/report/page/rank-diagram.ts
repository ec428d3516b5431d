import { line, plot, ruleY, text } from '@observablehq/plot';
import { BASELINES, type Ranking } from '../../compare/results.js';
import { color, labelRoom, type Painter, TEXT_STYLE } from './data.js';

/** The longest runs of strategies whose mean ranks lie within the critical difference. */
function cliques({ meanRanks, criticalDifference }: Ranking): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (const { rank } of meanRanks) {
    const reach = meanRanks.findLast((other) => other.rank - rank <= criticalDifference)!.rank;
    if (reach > (runs.at(-1)?.[1] ?? 0)) runs.push([rank, reach]);
  }
  return runs;
}

/** Demšar's critical-difference diagram: the better half is named on the left. */
export const rankDiagram: Painter = ({ overall, index, width }) => {
  const ranking = overall!.rankings[index];
  const count = ranking.meanRanks.length;
  const half = Math.ceil(count / 2);
  const bars = cliques(ranking).map(([from, to], i) => ({ from, to, y: 12 + 8 * i }));
  const entries = ranking.meanRanks.map(({ sampler, rank }, i) => ({
    rank,
    label: `${sampler} ${rank.toFixed(1)}`,
    paint: color(BASELINES.includes(sampler) ? 'better' : 'ink'),
    edge: i < half ? 1 : count,
    y: 22 + 8 * bars.length + 19 * (i < half ? i : count - 1 - i),
  }));
  const depth = entries[half - 1].y + 10;
  const room = Math.min(
    width * 0.34,
    labelRoom(
      entries.map(({ label }) => label),
      width,
    ),
  );
  const names = {
    x: 'edge',
    y: 'y',
    text: 'label',
    fill: 'paint',
    lineWidth: room / 11,
    textOverflow: 'ellipsis-middle',
  } as const;
  const distances = { x1: 1, x2: Math.min(count, 1 + ranking.criticalDifference), y: -34 };
  return plot({
    ariaLabel: 'Critical-difference diagram',
    width,
    height: depth + 48,
    marginTop: 48,
    marginBottom: 0,
    marginLeft: room,
    marginRight: room,
    style: TEXT_STYLE,
    color: { type: 'identity' },
    x: {
      domain: [1, count],
      axis: 'top',
      label: null,
      ticks: Math.min(count - 1, (width - 2 * room) / 32),
      tickFormat: 'd',
    },
    y: { domain: [depth, 0], axis: null },
    marks: [
      ruleY([0]),
      ruleY([distances], { x1: 'x1', x2: 'x2', y: 'y', stroke: color('worse'), marker: 'tick' }),
      text([distances], {
        x: 'x1',
        y: 'y',
        text: () => 'critical difference',
        textAnchor: 'end',
        dx: -6,
        fill: color('muted'),
      }),
      ...entries.map(({ rank, edge, y, paint }) =>
        line(
          [
            [rank, 0],
            [rank, y],
            [edge, y],
          ],
          { stroke: paint, strokeWidth: 1, strokeOpacity: 0.6 },
        ),
      ),
      ruleY(bars, { x1: 'from', x2: 'to', y: 'y', stroke: color('worse'), strokeWidth: 4, inset: -3 }),
      text(entries.slice(0, half), { ...names, textAnchor: 'end', dx: -6 }),
      text(entries.slice(half), { ...names, textAnchor: 'start', dx: 6 }),
    ],
  });
};
