/** What is measured, in order, with its target. Those that only read come first, while both databases still hold the same data. */
import type { Script } from './contender.ts';
import { BANK, BRANCH_COUNT, SHIPMENTS, TELLER_COUNT } from './data-set.ts';
import { timeReadsDuring } from './fairness.ts';
import { importing } from './importing.ts';
import { type Bench, type Figure, timeMs } from './measure.ts';
import { measureProcesses, memoryOf } from './processes.ts';
import { rounded } from './report.ts';

const SCANS = {
  'filter, numbers': 'SELECT COUNT(*) AS n, SUM(amount) FROM orders WHERE quantity > 10 AND amount < 250',
  'filter, strings': "SELECT COUNT(*) AS n FROM orders WHERE status = 'shipped' AND city LIKE 'city 1%'",
  'filter, dates': "SELECT COUNT(*) AS n FROM orders WHERE placed >= '2024-03-01' AND placed < '2024-06-01'",
  'GROUP BY, numbers': 'SELECT quantity, COUNT(*), SUM(amount) FROM orders GROUP BY quantity ORDER BY quantity',
  'GROUP BY, strings': 'SELECT city, COUNT(*), AVG(amount) FROM orders GROUP BY city ORDER BY city',
  'GROUP BY, dates': "SELECT DATE_TRUNC('month', placed) AS start, COUNT(*) FROM orders GROUP BY 1 ORDER BY 1",
  'top-10, numbers': 'SELECT id, amount FROM orders ORDER BY amount DESC, id LIMIT 10',
  'top-10, strings': 'SELECT id, note FROM orders ORDER BY note, id LIMIT 10',
  'top-10, dates': 'SELECT id, placed FROM orders ORDER BY placed DESC, id LIMIT 10',
};
const BASIC_SCANS = ['filter, numbers', 'GROUP BY, strings', 'top-10, numbers'] as const;
const OTHER_SHAPES = {
  'OR and NULL': "SELECT COUNT(*) AS n FROM orders WHERE note IS NULL OR quantity IN (3, 5) OR status = 'new'",
  CASE: 'SELECT SUM(CASE WHEN gift THEN amount * quantity ELSE 0 END) FROM orders',
  'GROUP BY a CASE':
    "SELECT CASE WHEN amount < 100 THEN 'low' ELSE 'high' END AS band, COUNT(*) FROM orders GROUP BY 1 ORDER BY 1",
  'LIKE on unique strings': "SELECT COUNT(*) AS n FROM orders WHERE note LIKE '%zz%'",
  '100,000 groups': 'SELECT customer, COUNT(*) AS n FROM orders GROUP BY customer ORDER BY n DESC, customer LIMIT 10',
  'GROUP BY two fields, nearly all groups unique':
    'SELECT customer, city, COUNT(*) AS n FROM orders GROUP BY customer, city ORDER BY n DESC, 1, 2 LIMIT 10',
  'COUNT DISTINCT of unique strings': 'SELECT COUNT(DISTINCT note) AS n FROM orders',
  'top-10 among NULLs': 'SELECT id, note FROM orders ORDER BY note DESC, id LIMIT 10',
};
const JOIN =
  'SELECT o.status, COUNT(*), SUM(s.weight) FROM orders o JOIN shipments s ON s.order_id = o.id GROUP BY o.status ORDER BY 1';
const FULL_SORT = 'SELECT COUNT(*) AS n FROM (SELECT id FROM orders ORDER BY note, id OFFSET 1) sorted';
/** Wide enough that two inserts never draw the same id. */
const NEW_IDS = [2 ** 40, 2 ** 52] as const;

const onOneOrder = ({ documentCount }: Bench, statement: string): Script => ({
  variables: { id: [0, documentCount - 1] },
  statements: [statement],
});
const pointRead = (bench: Bench): Script =>
  onOneOrder(bench, 'SELECT id, customer, status, amount, placed FROM orders WHERE id = :id');
const pointUpdate = (bench: Bench): Script => ({
  ...onOneOrder(bench, 'UPDATE orders SET quantity = 21 - quantity, amount = amount + 1 WHERE id = :id'),
  tally: 'SELECT SUM(amount) FROM orders',
});
const INSERT: Script = {
  variables: { id: NEW_IDS, customer: [0, 99_999] },
  statements: [
    "INSERT INTO orders (id, customer, status, city, amount, quantity, placed, gift, note) VALUES (:id, :customer, 'new', 'city 1', 9.5, 1, '2025-01-01', false, 'ref')",
  ],
  tally: 'SELECT COUNT(*) AS n FROM orders',
};

function tpcB({ documentCount }: Bench): Script {
  return {
    variables: {
      id: [0, documentCount - 1],
      teller: [0, TELLER_COUNT - 1],
      branch: [0, BRANCH_COUNT - 1],
      delta: [-5000, 5000],
      entry: NEW_IDS,
    },
    statements: [
      'BEGIN ISOLATION LEVEL SERIALIZABLE',
      'UPDATE orders SET customer = customer + :delta WHERE id = :id',
      'SELECT customer FROM orders WHERE id = :id',
      'UPDATE tellers SET balance = balance + :delta WHERE id = :teller',
      'UPDATE branches SET balance = balance + :delta WHERE id = :branch',
      'INSERT INTO history (id, teller, delta) VALUES (:entry, :teller, :delta)',
      'COMMIT',
    ],
  };
}

/** Repeats `work` for as long as `load` runs. */
async function during<Value>(load: Promise<unknown>, work: () => Promise<Value>): Promise<Value[]> {
  let isRunning = true;
  const ended = load.finally(() => {
    isRunning = false;
  });
  const values: Value[] = [];
  while (isRunning) values.push(await work());
  await ended;
  return values;
}

type Workload = (bench: Bench) => AsyncIterable<Figure>;

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  async *scans(bench) {
    for (const [name, query] of Object.entries(SCANS)) yield bench.timeQuery(`Warm ${name}`, query, 10);
  },

  async *reads(bench) {
    await bench.checkAnswers(pointRead(bench).statements[0].replace(':id', '7'));
    yield bench.timeScript('Point read, 32 clients', pointRead(bench), 32, 1.5);
    yield bench.timeScript('Point read, 1 client', pointRead(bench), 1, 0.7);
  },

  async *memory(bench) {
    yield* memoryOf(bench, 'loaded and warm', 600);
  },

  async *shapes(bench) {
    for (const [name, query] of Object.entries(OTHER_SHAPES)) yield bench.timeQuery(`Warm ${name}`, query);
    yield* memoryOf(bench, 'after those queries');
  },

  async *ranges(bench) {
    const range = onOneOrder(
      bench,
      'SELECT id, status, amount FROM orders WHERE id >= :id AND id < :id + 100 ORDER BY id',
    );
    await bench.checkAnswers(range.statements[0].replaceAll(':id', '7'));
    yield bench.timeScript('Indexed range of 100 rows, 1 client', range, 1, 1);
    const stream = await bench.alternate(bench.runCount, (contender) =>
      timeMs(async () => {
        if ((await contender.streamOrders()) !== bench.documentCount) throw new Error('a stream lacked some orders');
      }),
    );
    yield { name: 'Streaming every order as JSON', unit: 'ms', target: 1, ...stream };
  },

  async *cold(bench) {
    for (const name of BASIC_SCANS) {
      const times = await bench.alternate(bench.runCount, (contender) =>
        contender.restart().then(() => timeMs(() => contender.query(SCANS[name]))),
      );
      await bench.checkAnswers(SCANS[name]);
      yield { name: `First ${name} after a restart`, unit: 'ms', target: 0.3, ...times };
    }
  },

  async *join(bench) {
    await bench.load(SHIPMENTS);
    yield bench.timeQuery('Join of orders and shipments, aggregated', JOIN, 3);
  },

  async *updates(bench) {
    yield bench.timeScript('Durable update, 32 clients', pointUpdate(bench), 32, 2);
    yield bench.timeScript('Durable update, 1 client', pointUpdate(bench), 1, 0.7);
  },

  async *processes(bench) {
    if (bench.ours.children.size > 0) yield* measureProcesses(bench, SCANS['GROUP BY, strings'], pointUpdate(bench));
  },

  async *mixed(bench) {
    await bench.alternate(1, (contender) => contender.settle());
    for (const name of BASIC_SCANS) {
      const rates: string[] = [];
      const { ours, theirs } = await bench.alternate(1, async (contender) => {
        await contender.query(SCANS[name]);
        const updates = contender.runLoad(pointUpdate(bench), 8, bench.seconds);
        const timesMs = await during(updates, () => timeMs(() => contender.query(SCANS[name])));
        rates.push(rounded((await updates).perSecond));
        return timesMs;
      });
      const detail = `updates per s: ${rates.join(' against ')}`;
      yield {
        name: `Warm ${name}, while 8 clients update`,
        unit: 'ms',
        target: 5,
        ours: ours[0],
        theirs: theirs[0],
        detail,
      };
    }
  },

  async *inserts(bench) {
    yield bench.timeScript('Durable insert, 32 clients', INSERT, 32, 2);
    yield bench.timeScript('Durable insert, 1 client', INSERT, 1, 0.7);
    yield* memoryOf(bench, 'after the writes');
  },

  async *transactions(bench) {
    for (const table of BANK) await bench.load(table);
    yield bench.timeScript('TPC-B-like transaction, 32 clients', tpcB(bench), 32, 1.5);
    const [[branches, history]] = await bench.ours.query(
      'SELECT (SELECT SUM(balance) FROM branches), (SELECT SUM(delta) FROM history)',
    );
    if (branches !== history) throw new Error(`the branches hold ${branches}, but the history says ${history}`);
  },

  async *fairness(bench) {
    const build =
      'CREATE INDEX "by_customer" ON "orders" ("customer"); SELECT id FROM orders WHERE customer = 1; DROP INDEX "by_customer"';
    yield timeReadsDuring(bench, 'scan', OTHER_SHAPES['LIKE on unique strings']);
    yield timeReadsDuring(bench, 'sort', FULL_SORT);
    yield timeReadsDuring(bench, 'index build', build);
  },

  async *backup({ ours, documentCount }) {
    const steps = [
      ['Backup, gzip', 15, 'BACKUP DATABASE "primary" TO "bench"'],
      [
        'Restore, until its index answers',
        45,
        'RESTORE DATABASE FROM "bench" AS "copy"; USE "copy"; SELECT id FROM orders WHERE id = 1',
      ],
    ] as const;
    await ours.restart();
    for (const [name, target, command] of steps) {
      const memoryMiB = [ours.ownMemoryMiB];
      const sampler = setInterval(() => memoryMiB.push(ours.ownMemoryMiB), 100);
      const seconds = (await timeMs(() => ours.execute(command)).finally(() => clearInterval(sampler))) / 1000;
      const peak = (share: number): string => Math.max(...memoryMiB.slice(0, share * memoryMiB.length + 1)).toFixed(0);
      const detail =
        ours.children.size > 0 ? '' : `own memory at most ${peak(0.5)} MiB by half-way, ${peak(1)} MiB by the end`;
      yield { name, unit: 's', ours: [seconds], target, detail };
    }
    const [[count]] = await ours.query('SELECT COUNT(*) AS n FROM orders');
    if (Number(count) < documentCount) throw new Error(`the copy has only ${count} orders`);
    await ours.execute('USE "primary"; UNLOCK DATABASE "copy"; DROP DATABASE "copy" WITH FORCE; VACUUM');
  },

  import: importing,

  async *recovery(bench) {
    if (bench.ours.children.size > 0) return;
    const seconds: number[] = [];
    while (seconds.length < bench.runCount) {
      await bench.ours.runLoad(pointUpdate(bench), 32, bench.seconds);
      seconds.push((await timeMs(() => bench.ours.restart('SIGKILL'))) / 1000);
    }
    yield { name: 'Ready after SIGKILL', unit: 's', ours: seconds, target: 3 };
  },
};
