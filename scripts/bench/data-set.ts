/** The benchmark's data: orders, a shipment for each, and the small tables of a TPC-B-like transaction. The same on every run. */

export interface Table {
  readonly name: string;
  /** The first is unique. */
  readonly columns: readonly (readonly [name: string, type: keyof typeof POSTGRES_TYPES])[];
  readonly rowCount: (documentCount: number) => number;
  /** As SQL literals. */
  readonly row: (id: number, documentCount: number) => string;
}

const POSTGRES_TYPES = {
  INT: 'bigint',
  FLOAT: 'double precision',
  STRING: 'text COLLATE "C"',
  BOOL: 'boolean',
  DATETIME: 'timestamptz',
};
const STATUSES = ['new', 'paid', 'packed', 'shipped', 'returned'];
const ROWS_PER_INSERT = 1000;
const START_MS = Date.parse('2024-01-01T00:00:00Z');
const YEAR_SECONDS = 365 * 86_400;

export const BRANCH_COUNT = 10;
export const TELLER_COUNT = 100;

/** From 0 to `limit` - 1, scattered by id, and independently for each salt. */
function scattered(id: number, salt: number, limit: number): number {
  let bits = Math.imul(id ^ (salt * 0x9e37_79b9), 0x85eb_ca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2_ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) % limit;
}

export const ORDERS: Table = {
  name: 'orders',
  columns: [
    ['id', 'INT'],
    ['customer', 'INT'],
    ['status', 'STRING'],
    ['city', 'STRING'],
    ['amount', 'FLOAT'],
    ['quantity', 'INT'],
    ['placed', 'DATETIME'],
    ['gift', 'BOOL'],
    ['note', 'STRING'],
  ],
  rowCount: (documentCount) => documentCount,
  row: (id) =>
    [
      id,
      scattered(id, 1, 100_000),
      `'${STATUSES[scattered(id, 2, STATUSES.length)]}'`,
      `'city ${scattered(id, 3, 200)}'`,
      (scattered(id, 4, 100_000) / 100).toFixed(2),
      scattered(id, 5, 20) + 1,
      `'${new Date(START_MS + 1000 * scattered(id, 6, YEAR_SECONDS)).toISOString()}'`,
      scattered(id, 7, 10) === 0,
      scattered(id, 8, 10) === 0 ? 'NULL' : `'ref ${scattered(id, 9, 2 ** 31).toString(36)}'`,
    ].join(', '),
};

export const SHIPMENTS: Table = {
  name: 'shipments',
  columns: [
    ['id', 'INT'],
    ['order_id', 'INT'],
    ['weight', 'INT'],
  ],
  rowCount: (documentCount) => documentCount,
  row: (id, documentCount) => `${id}, ${scattered(id, 10, documentCount)}, ${scattered(id, 11, 5000)}`,
};

function balances(name: string, count: number): Table {
  return {
    name,
    columns: [
      ['id', 'INT'],
      ['balance', 'INT'],
    ],
    rowCount: () => count,
    row: (id) => `${id}, 0`,
  };
}

export const BANK: readonly Table[] = [
  balances('branches', BRANCH_COUNT),
  balances('tellers', TELLER_COUNT),
  {
    name: 'history',
    columns: [
      ['id', 'INT'],
      ['teller', 'INT'],
      ['delta', 'INT'],
    ],
    rowCount: () => 0,
    row: () => '',
  },
];

export function createInSyndrDB({ name, columns }: Table): string {
  const fields = columns.map(
    ([column, type], position) => `{"${column}", ${type}, ${position === 0}, ${position === 0}}`,
  );
  return `CREATE BUNDLE "${name}" WITH FIELDS (${fields.join(', ')})`;
}

export function createInPostgres({ name, columns }: Table): string {
  const fields = columns.map(
    ([column, type], position) => `${column} ${POSTGRES_TYPES[type]}${position === 0 ? ' PRIMARY KEY' : ''}`,
  );
  return `CREATE TABLE ${name} (${fields.join(', ')})`;
}

/** The same text for both databases. */
export function* inserts({ name, columns, rowCount, row }: Table, documentCount: number): Iterable<string> {
  const total = rowCount(documentCount);
  for (let start = 0; start < total; start += ROWS_PER_INSERT) {
    const rows = Array.from(
      { length: Math.min(ROWS_PER_INSERT, total - start) },
      (_, offset) => `(${row(start + offset, documentCount)})`,
    );
    yield `INSERT INTO ${name} (${columns.map(([column]) => column).join(', ')}) VALUES ${rows.join(', ')}`;
  }
}
