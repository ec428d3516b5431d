// The scatter plot: rows grow out of their parents and fade away, and the one under the pointer shows its story.
import type { Resampled, Point } from '../protocol.js';
import { make } from './dom.js';
import { classColors, describePoint, drawMark, growsOneClass, isNew } from './marks.js';
import { fitScale } from './scale.js';

const MARGIN = { left: 44, right: 6, top: 6, bottom: 22 };
const ANIMATION_MS = 450;
const REACH = 14;

type Place = [x: number, y: number];

const keyOf = ({ kind, row, x, y }: Point): string => `${kind} ${row} ${x} ${y}`;
const tickText = (value: number): string =>
  value.toLocaleString('en-US', {
    notation: Math.abs(value) >= 1e4 ? 'compact' : 'standard',
    maximumSignificantDigits: 4,
  });

export class Plot {
  private readonly canvas: HTMLCanvasElement;
  private readonly tip: HTMLElement;
  private outcome: Resampled | undefined;
  /** From back to front. */
  private points: Point[] = [];
  private colors: string[] = [];
  private byRow = new Map<number, Point>();
  private entering = new Set<Point>();
  private leaving: Point[] = [];
  private scales = [fitScale([]), fitScale([])];
  private size: Place = [0, 0];
  private changedAt = 0;
  private chosen: Point | undefined;
  private frame = 0;

  constructor(canvas: HTMLCanvasElement, tip: HTMLElement) {
    this.canvas = canvas;
    this.tip = tip;
    new ResizeObserver(() => this.choose(undefined)).observe(canvas);
    matchMedia('(prefers-color-scheme: dark)').onchange = () => this.redraw();
    canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) => this.choose(this.nearest(offsetX, offsetY));
    canvas.onpointerleave = ({ pointerType }) => pointerType === 'mouse' && this.choose(undefined);
    canvas.onblur = () => this.choose(undefined);
    canvas.onkeydown = (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const changed = this.points.filter(({ kind }) => kind !== 'kept');
      this.choose(changed.at((changed.indexOf(this.chosen!) + step) % changed.length));
    };
  }

  /** With `isNewPlane` the axes are fitted afresh; otherwise they hold still, so that only the change moves. */
  show(outcome: Resampled, isNewPlane: boolean): void {
    const colors = (this.colors = classColors(outcome));
    const depth = (point: Point): number => (isNew(point) ? 1 : colors[point.code] === '--class-0' ? 0 : 2);
    const old = isNewPlane ? [] : this.points;
    const [oldKeys, newKeys] = [new Set(old.map(keyOf)), new Set(outcome.points.map(keyOf))];
    const input = outcome.points.filter((point) => !isNew(point));
    this.outcome = outcome;
    this.points = outcome.points.toSorted((a, b) => depth(a) - depth(b));
    this.byRow = new Map([...input, ...outcome.otherParents].map((point) => [point.row, point]));
    this.entering = new Set(this.points.filter((point) => !oldKeys.has(keyOf(point))));
    this.leaving = old.filter((point) => !newKeys.has(keyOf(point)));
    if (isNewPlane) this.scales = [fitScale(input.map(({ x }) => x)), fitScale(input.map(({ y }) => y))];
    this.changedAt = matchMedia('(prefers-reduced-motion: reduce)').matches ? -Infinity : performance.now();
    this.choose(undefined);
  }

  private place({ x, y }: { x: number; y: number }): Place {
    const [width, height] = this.size;
    return [
      MARGIN.left + this.scales[0].at(x) * (width - MARGIN.left - MARGIN.right),
      height - MARGIN.bottom - this.scales[1].at(y) * (height - MARGIN.top - MARGIN.bottom),
    ];
  }

  private parentsOf(point: Point): Point[] {
    return isNew(point) ? [point.row, point.toward?.row].flatMap((row) => this.byRow.get(row!) ?? []) : [];
  }

  private nearest(x: number, y: number): Point | undefined {
    let [best, least] = [undefined as Point | undefined, REACH];
    for (const point of this.points) {
      const [px, py] = this.place(point);
      // A copy is as near as its original, and has more to tell.
      const distance = Math.hypot(px - x, py - y) - Number(isNew(point));
      if (distance < least) [best, least] = [point, distance];
    }
    return best;
  }

  private choose(point: Point | undefined): void {
    const { tip } = this;
    this.chosen = point;
    tip.hidden = !point;
    this.redraw();
    if (!point) return;
    const [heading, line] = describePoint(point, this.outcome!);
    tip.replaceChildren(make('b', {}, heading), line);
    // Clear of the parents too, above them where there is room.
    const heights = [point, ...this.parentsOf(point)].map((shown) => this.place(shown)[1]);
    const above = Math.min(...heights) - tip.offsetHeight - 16;
    const left = Math.min(this.place(point)[0] - tip.offsetWidth / 2, this.size[0] - tip.offsetWidth);
    tip.style.left = `${Math.max(0, left)}px`;
    tip.style.top = `${above >= 0 ? above : Math.max(...heights) + 16}px`;
  }

  private redraw(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    const { canvas } = this;
    this.size = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = this.size.map((side) => Math.round(side * devicePixelRatio));
    if (!this.outcome) return;
    const pen = canvas.getContext('2d')!;
    const style = getComputedStyle(canvas);
    const known: Record<string, string> = {};
    const color = (name: string): string => (known[name] ??= style.getPropertyValue(name));
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.drawGrid(pen, color);
    const time = Math.min(1, (performance.now() - this.changedAt) / ANIMATION_MS);
    this.drawPoints(pen, color, 1 - (1 - time) ** 3);
    if (time < 1) this.redraw();
  }

  private drawGrid(pen: CanvasRenderingContext2D, color: (name: string) => string): void {
    const [width, height] = this.size;
    const line = (x: number, y: number, wide: number, high: number): void => {
      Object.assign(pen, { fillStyle: color('--line'), globalAlpha: 0.55 }).fillRect(
        Math.round(x),
        Math.round(y),
        wide,
        high,
      );
      Object.assign(pen, { fillStyle: color('--muted'), globalAlpha: 1 });
    };
    Object.assign(pen, { font: '11px system-ui, sans-serif', textAlign: 'center', textBaseline: 'middle' });
    for (const tick of this.scales[0].ticks(Math.ceil(width / 60))) {
      const [x] = this.place({ x: tick, y: 0 });
      line(x, MARGIN.top, 1, height - MARGIN.top - MARGIN.bottom);
      pen.fillText(tickText(tick), x, height - MARGIN.bottom / 2 + 2);
    }
    pen.textAlign = 'right';
    for (const tick of this.scales[1].ticks(Math.ceil(height / 55))) {
      const [, y] = this.place({ x: 0, y: tick });
      line(MARGIN.left, y, width - MARGIN.left - MARGIN.right, 1);
      pen.fillText(tickText(tick), MARGIN.left - 8, y, MARGIN.left - 8);
    }
  }

  private drawPoints(pen: CanvasRenderingContext2D, color: (name: string) => string, done: number): void {
    const { chosen, points, colors } = this;
    const hollow = !growsOneClass(this.outcome!);
    const ofClass = colors.map(color);
    const [added, removed] = [color('--added'), color('--removed')];
    const size = Math.max(1.7, Math.min(3.6, 0.17 * Math.sqrt((this.size[0] * this.size[1]) / points.length)));
    const mark = (point: Point, alpha: number, scale = 1, [x, y] = this.place(point)): void => {
      const own = point.kind === 'removed' ? removed : isNew(point) && !hollow ? added : ofClass[point.code];
      pen.fillStyle = pen.strokeStyle = own;
      pen.globalAlpha = alpha;
      drawMark(pen, point, x, y, size * scale, hollow);
    };
    const parents = chosen ? this.parentsOf(chosen) : [];
    const alpha = parents.length > 0 ? 0.6 : 0.85;
    pen.lineWidth = 1.3;
    if (done < 1) for (const point of this.leaving) mark(point, alpha * (1 - done), 1 - done);
    for (const point of points) {
      // The real rows of the smaller classes are what all else is made from, so they stand out.
      const isRare = point.kind === 'kept' && colors[point.code] !== '--class-0';
      if (done === 1 || !this.entering.has(point))
        mark(point, isRare ? 1 : alpha, isRare || point.kind === 'removed' ? 1.2 : 1);
      else {
        const [from, to] = [this.place(this.parentsOf(point)[0] ?? point), this.place(point)];
        mark(point, alpha * done, 1, from.map((start, i) => start + done * (to[i] - start)) as Place);
      }
    }
    if (!chosen) return;
    Object.assign(pen, { globalAlpha: 1, strokeStyle: color('--ink'), lineWidth: 1.5 }).beginPath();
    for (const shown of [parents[0] ?? chosen, chosen, ...parents.slice(1)]) pen.lineTo(...this.place(shown));
    pen.stroke();
    for (const ringed of parents.length > 0 ? parents : [chosen]) {
      Object.assign(pen, { strokeStyle: color('--ink'), fillStyle: color('--card') }).beginPath();
      pen.arc(...this.place(ringed), size + 5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
      mark(ringed, 1, 1.3);
    }
    if (parents.length > 0) mark(chosen, 1, 1.8);
  }
}
