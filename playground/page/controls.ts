// The widgets of the side panel.
import { formatCount } from '../../src/core/text.js';
import {
  type Control,
  type Method,
  ROLE_FLAGS,
  type RoleFlag,
  type Settings,
  type TableFacts,
  type Value,
} from '../protocol.js';
import { byId, make, picker } from './dom.js';

const ROLE_CHOICES: Record<RoleFlag, string> = { numeric: 'numbers', categorical: 'categories', ignore: 'ignore' };

const RATIO: Control = {
  name: 'samplingStrategy',
  description: 'The size of a smaller class, as a share of the largest',
  fallback: 1,
  min: 0.05,
  max: 1,
  step: 0.05,
};
const SEED: Control = { name: 'seed', description: '', fallback: 0, min: 0, max: 99, step: 1 };

function widget(control: Control, value: Value | null, onChange: (value: Value | null) => void): HTMLElement {
  const { name, description, fallback } = control;
  const title = make('span', {}, control === RATIO ? 'ratio' : name);
  if ('choices' in control) {
    const choices =
      fallback === null || control.choices.includes(fallback)
        ? [...new Set([fallback, ...control.choices])]
        : control.choices;
    const select = picker(
      choices.map((choice) => `${choice ?? 'unset'}`),
      choices.indexOf(value),
      (at) => onChange(choices[at]),
    );
    return make('label', { className: 'field', title: description }, title, Object.assign(select, { name }));
  }
  const { min, max, step } = control;
  const least = fallback === null ? min - step : min;
  const input = make('input', { type: 'range', name, min: `${least}`, max: `${max}`, step: `${step}` });
  input.value = `${value ?? least}`;
  const output = make('output', {}, `${value ?? 'unset'}`);
  input.id = `option-${name}`;
  input.oninput = () => {
    const chosen = input.valueAsNumber < min ? null : input.valueAsNumber;
    output.value = `${chosen ?? 'unset'}`;
    onChange(chosen);
  };
  return make('label', { className: 'field', htmlFor: input.id }, title, output, input, make('small', {}, description));
}

/** Shows a method's widgets, which change `settings` in place. */
export function showControls(method: Method, settings: Settings, onChange: () => void): void {
  const { options } = settings;
  const widgets = [...(method.takesRatio ? [RATIO] : []), ...method.controls].map((control) =>
    widget(control, options[control.name] ?? control.fallback, (value) => {
      if (value === null || value === control.fallback) delete options[control.name];
      else options[control.name] = value;
      onChange();
    }),
  );
  const setSeed = (seed: Value | null): void => {
    settings.seed = seed as number;
    onChange();
  };
  byId('about').textContent = `${method.description}.`;
  byId('controls').replaceChildren(...widgets, ...(method.takesSeed ? [widget(SEED, settings.seed, setSeed)] : []));
}

/** The options that go on applying when the method changes, so that two methods can be seen on equal terms. */
export function carryOver({ options }: Settings, { takesRatio, controls }: Method): Settings['options'] {
  const known = [...(takesRatio ? [RATIO] : []), ...controls].map(({ name }) => name);
  const shared = ['samplingStrategy', 'kNeighbors', 'scale', 'metric'].filter((name) => known.includes(name));
  return Object.fromEntries(Object.entries(options).filter(([name]) => shared.includes(name)));
}

/** Shows a table's columns with their roles, which change `source` in place. */
export function showColumns({ source }: Settings, facts: TableFacts | null, onChange: () => void): void {
  const { columns = [], rows = 0, target } = facts ?? {};
  const select = byId<HTMLSelectElement>('target');
  select.replaceChildren(...columns.map(({ name }) => new Option(name, name, false, name === target)));
  select.onchange = () => {
    source.target = select.value;
    source.roles = source.roles.filter(([column]) => column !== source.target);
    onChange();
  };
  const size = facts ? `: ${formatCount(rows)} rows, ${formatCount(columns.length)} columns` : '';
  byId('facts').textContent = source.file.name + size;
  const fields = columns
    .filter(({ name }) => name !== target)
    .map(({ name, role }) => {
      const flag = source.roles.find(([column]) => column === name)?.[1];
      const texts = [role && !flag ? `(${role})` : 'auto', ...ROLE_FLAGS.map((own) => ROLE_CHOICES[own])];
      const onPick = (at: number): void => {
        source.roles = source.roles.filter(([column]) => column !== name);
        if (at > 0) source.roles.push([name, ROLE_FLAGS[at - 1]]);
        onChange();
      };
      return make(
        'label',
        { className: 'field' },
        make('span', {}, name),
        picker(texts, flag ? 1 + ROLE_FLAGS.indexOf(flag) : 0, onPick),
      );
    });
  byId('columns').replaceChildren(...fields);
}
