// Predicting with ensembles of other models.
import { type Classifier, hasMethods, type Storable } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import { areFinite } from '../core/json-shape.js';
import type { Label, NumericMatrix } from '../core/types.js';
import type { PredictionRules, Predictor } from './fitted-model.js';
import { submatrix, takeColumns } from './submatrix.js';
import { toProbabilities } from './trees.js';

/** A fitted member, and the columns of X that it reads: null for all. */
export interface Seat {
  member: Classifier;
  columns: number[] | null;
}

function areColumns(value: unknown, cols: number): value is number[] {
  const fits = (col: number, i: number, all: number[]): boolean =>
    Number.isInteger(col) && col >= (all[i - 1] ?? 0) && col < cols;
  return Array.isArray(value) && value.length > 0 && value.every(fits);
}

export interface Sequence {
  members: Classifier[];
  /** The weight of each member's vote. */
  says: number[];
}

/** The unfitted model that members are copies of. */
interface MemberTemplate {
  clone(): object;
}

function codesOf(labels: readonly Label[], classes: readonly Label[]): Int32Array {
  const codes = new Int32Array(labels.length);
  for (let i = 0; i < labels.length; i++) {
    if ((codes[i] = classes.indexOf(labels[i])) >= 0) continue;
    const message = `A member of the ensemble gave the class ${show(labels[i])}, but the classes are ${show(classes)}.`;
    throw new SmotekitError(
      'UNKNOWN_CLASS',
      `${message} Its estimator must give back the labels that it was fitted on.`,
    );
  }
  return codes;
}

/** A member's prediction for each row, as a position in `classes`. */
export function predictCodes(member: Predictor, X: NumericMatrix, classes: readonly Label[]): Int32Array {
  return codesOf(member.predict(X), classes);
}

/** Adds a member's probabilities, or else its votes, to each row's `votes`. It may know only some of the classes. */
export function addVotes(member: Predictor, X: NumericMatrix, classes: readonly Label[], votes: Float64Array): void {
  const width = classes.length;
  if (!member.predictProba) return predictCodes(member, X, classes).forEach((code, row) => votes[row * width + code]++);
  const codes = codesOf(member.classes, classes);
  member.predictProba(X).forEach((shares, row) => {
    for (let k = 0; k < codes.length; k++) votes[row * width + codes[k]] += shares[k];
  });
}

/** Undefined unless `stored` holds a member that knows only these classes and reads `cols` columns. */
function restoreMember(
  stored: unknown,
  template: MemberTemplate,
  { classes, cols }: { classes: readonly Label[]; cols: number },
): Classifier | undefined {
  const { state, model } = Object(stored);
  const member = hasMethods(template, 'loadState') ? (template.clone() as Storable).loadState(state) : model;
  if (!hasMethods(member, 'predict') || (state?.cols ?? cols) !== cols) return undefined;
  const known: unknown = member.classes;
  return Array.isArray(known) && known.length > 0 && known.every((label) => classes.includes(label))
    ? member
    : undefined;
}

/** The rules of members that have an equal say. */
export function committeeRules(size: number, template: () => MemberTemplate): PredictionRules<Seat[]> {
  return {
    restore({ members }, { cols }, classes) {
      if (!Array.isArray(members) || members.length !== size) return undefined;
      const seats = Array.from(members, (stored): Seat | undefined => {
        const { columns } = Object(stored);
        if (columns !== null && !areColumns(columns, cols)) return undefined;
        const member = restoreMember(stored, template(), { classes, cols: columns?.length ?? cols });
        return member && { member, columns };
      });
      return seats.every((seat) => seat !== undefined) ? seats : undefined;
    },
    scores({ classes, learned: seats }, features) {
      const X = submatrix(features);
      const votes = new Float64Array(features.rows * classes.length);
      for (const { member, columns } of seats) addVotes(member, takeColumns(X, columns), classes, votes);
      return votes.map((sum) => sum / seats.length);
    },
  };
}

/** The rules of AdaBoost. */
export function sammeRules(template: () => MemberTemplate): PredictionRules<Sequence> {
  return {
    restore(stored, { cols }, classes) {
      const { members: states, says } = stored;
      if (!Array.isArray(states) || states.length === 0 || !areFinite(says, states.length)) return undefined;
      if (says.some((say) => say <= 0)) return undefined;
      const members = Array.from(states, (state) => restoreMember(state, template(), { classes, cols }));
      return members.every((member) => member !== undefined) ? { members, says: [...says] } : undefined;
    },
    scores({ classes, learned }, features) {
      const X = submatrix(features);
      const width = classes.length;
      const total = learned.says.reduce((sum, say) => sum + say);
      const shares = new Float64Array(features.rows * width);
      learned.members.forEach((member, number) => {
        const codes = predictCodes(member, X, classes);
        const share = learned.says[number] / total;
        for (let row = 0; row < codes.length; row++) shares[row * width + codes[row]] += share;
      });
      // A vote counts 1 for its class and, in all, 1 against the others.
      if (width > 2) return shares.map((share) => (width * share - 1) / (width - 1));
      return new Float64Array(features.rows).map((_, row) => 2 * (shares[2 * row + 1] - shares[2 * row]));
    },
    probabilities: ({ classes: { length } }, scores) =>
      toProbabilities(
        scores().map((score) => score / (length - 1)),
        length,
      ),
  };
}
