/** Runs each statement on SyndrDB and on PostgreSQL, and notes where they differ. */
import { forPostgres, forSyndrDB } from './values.fixture.ts';

/** Whether a plan evaluates a given row at all is its own affair, so one side alone may overflow. */
const OVERFLOW = /overflow|out of range/;
const CONSTRAINT = /unique|required|not-null/;
/** PostgreSQL's own limits. */
const UNSUPPORTED = /FULL JOIN is only supported/;
const FLOAT_DIGITS = 12;

const NORMALISERS = {
  FLOAT: (value) => Number(Number(value).toPrecision(FLOAT_DIGITS)) + 0,
  DATE: (value) => new Date(value).getTime(),
  DATETIME: (value) => new Date(value).getTime(),
};

/** Texts that are equal just when two right answers agree. */
function comparable(rows, { types, orderedCount, isPaged }) {
  const cell = (value, type) => (value === null ? null : (NORMALISERS[type] ?? String)(value));
  const cells = rows.map((row) => types.map((type, position) => cell(row[`c${position}`], type)));
  const order = cells.map((row) => JSON.stringify(row.slice(0, orderedCount)));
  return isPaged ? order : [...cells.map((row) => JSON.stringify(row)).sort(), ...order];
}

const outcomeOf = (result) =>
  result.then(
    ({ rows }) => ({ rows }),
    (error) => ({ error: error.message }),
  );

export class Referee {
  differences: string[] = [];
  counts = { compared: 0, withRows: 0, undecided: 0 };
  #ours;
  #theirs;

  constructor(ours, theirs) {
    this.#ours = ours;
    this.#theirs = theirs;
  }

  /** For statements that must succeed. */
  async run(text: string) {
    await Promise.all([this.#ours.query(forSyndrDB(text)), this.#theirs.exec(forPostgres(text))]);
  }

  /** Resolves with whether both succeeded. */
  async compare(statement) {
    const text = forSyndrDB(statement.text);
    const [ours, theirs] = await Promise.all([
      outcomeOf(this.#ours.query(text)),
      outcomeOf(this.#theirs.query(forPostgres(statement.text))),
    ]);
    const errors = [ours.error, theirs.error].filter(Boolean);
    if (errors.length === 0) this.#compareRows(text, statement, ours.rows, theirs.rows);
    else if (errors.length === 2 && errors.every((error) => CONSTRAINT.test(error) || OVERFLOW.test(error)))
      this.counts.compared++;
    else if (errors.every((error) => OVERFLOW.test(error) || UNSUPPORTED.test(error))) this.counts.undecided++;
    else this.#note(text, ours.error ?? 'no error', theirs.error ?? 'no error');
    return errors.length === 0;
  }

  /** After an error on either side, both forget the write, and the transaction goes on. */
  async compareWrite(write) {
    await this.run('SAVEPOINT before_write');
    if (!(await this.compare(write))) await this.run('ROLLBACK TO before_write');
  }

  #compareRows(text: string, statement, ourRows, theirRows) {
    this.counts.compared++;
    this.counts.withRows += Number(theirRows.length > 0);
    const [ours, theirs] = [comparable(ourRows, statement), comparable(theirRows, statement)];
    const position = [...ours, undefined].findIndex((line, at) => line !== theirs[at]);
    if (position >= 0)
      this.#note(text, `${ourRows.length} rows, ${ours[position]}`, `${theirRows.length} rows, ${theirs[position]}`);
  }

  #note(text: string, ours: string, theirs: string) {
    this.differences.push(
      `${text}\n  SyndrDB: ${ours}\n  PostgreSQL: ${theirs}`.replace(/(ab){20,}/g, (run) => `<${run.length / 2} × ab>`),
    );
  }
}
