import fc from 'fast-check';
import { buildClientSchema, getIntrospectionQuery, validateSchema } from 'graphql';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase, NUMBERS, uniqueName } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { codeOf, data, firstError } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';

describe.each(MODES)('$mode', ({ mode, start }) => {
  let server;
  beforeAll(async () => {
    server = await start({
      ...AUTH,
      graphqlEnabled: true,
      graphqlMaxDocuments: 4000,
      maxReplySizeMB: 1,
      graphqlUserTimeoutSeconds: 1,
      graphqlUserTokensPerMinute: 20,
      graphqlRateAlgorithm: 'time-bucket',
    });
  });
  afterAll(() => server.dispose());

  async function userOf(root, grant = `"Read-Write" ON DATABASE "${root.database}"`) {
    const login = { user: uniqueName('u'), password: 'p', database: root.database };
    await root.query(`CREATE USER "${login.user}" PASSWORD "p"; GRANT ${grant} TO USER "${login.user}"`);
    return Object.assign(await client(server, login), { again: () => client(server, login) });
  }

  async function queryCount() {
    const port = mode === 'cluster' ? server.of('query-planner')[0].listening.httpPort : server.httpPort;
    const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    return [...text.matchAll(/^syndrdb_plan_cache_lookups_total\S* (\d+)/gm)].reduce(
      (total, [, count]) => total + Number(count),
      0,
    );
  }

  test('every filter operator', async () => {
    const db = await clientInNewDatabase(server, BLOG);
    const cases = {
      '{age: {eq: 30}}': 'Ada Bo',
      '{age: {ne: 30}}': 'Cy',
      '{age: {gt: 17, lte: 30}, name: {gte: "B"}}': 'Bo',
      '{age: {lt: 30}}': 'Cy',
      '{name: {like: "_d%"}}': 'Ada',
      '{name: {in: ["Bo", "\' OR 1=1"]}}': 'Bo',
      '{name: {notIn: ["Bo", "Cy"]}}': 'Ada Di',
      '{age: {isNull: true}}': 'Di',
      '{age: {eq: null}}': '',
      '{and: [{or: [{age: {lt: 18}}, {name: {eq: "Ada"}}]}, {not: {name: {eq: "Cy"}}}]}': 'Ada',
      '{createdAt: {gte: "2024-01-13T00:00:00Z"}, or: [{}]}': 'Ada Bo Cy Di',
      '{or: []}': '',
    };
    for (const [where, names] of Object.entries(cases))
      expect(
        (await data(db, `{ users(where: ${where}) { name } }`)).users.map(({ name }) => name).join(' '),
        where,
      ).toBe(names);
  });

  test('aliases, fragments, variables and relationships both ways, with one query for each level', async () => {
    const db = await clientInNewDatabase(
      server,
      `${BLOG}; ${NUMBERS};
      INSERT INTO users (id, name) SELECT 'n' || n, 'N' FROM numbers; INSERT INTO posts (title, user_id) SELECT 'T', 'n' || n FROM numbers`,
    );
    const before = await queryCount();
    const { all } = await data(
      db,
      `query Q($n: Int) { all: users { ...F } } fragment F on User { who: name
      posts(orderBy: {field: "title", direction: DESC}, limit: $n) { title user { id } comments { text } } }`,
      { n: 1 },
    );
    expect((await queryCount()) - before).toBe(4);
    expect(all).toHaveLength(1004);
    expect(all.slice(0, 2)).toEqual([
      { who: 'Ada', posts: [{ title: 'Two', user: { id: 'u1' }, comments: [{ text: 'Hm' }] }] },
      { who: 'Bo', posts: [] },
    ]);
  });

  test('pages in both directions cover each order exactly, through ties and nulls', async () => {
    const db = await clientInNewDatabase(
      server,
      `${NUMBERS};
      CREATE BUNDLE "items" WITH FIELDS ({"n", INT, true, true}, {"a", INT, false, false}, {"b", STRING, false, false}); CREATE INDEX i ON items (a);
      INSERT INTO items SELECT n, NULLIF(n % 3, 1), NULLIF('' || (n % 4), '2') FROM numbers WHERE n < 14`,
    );
    const anyKey = fc.record({ field: fc.constantFrom('a', 'b', 'n'), direction: fc.constantFrom('ASC', 'DESC') });
    const page = `query($o: [OrderByInput!], $first: Int, $after: String, $last: Int, $before: String) {
      items(where: {n: {gt: 0}}, orderBy: $o, first: $first, after: $after, last: $last, before: $before) {
        edges { cursor node { n } } pageInfo { hasNextPage hasPreviousPage endCursor } totalCount } }`;
    const property = fc.asyncProperty(
      fc.array(anyKey, { maxLength: 2 }),
      fc.nat(13),
      fc.nat(13),
      fc.nat(5),
      fc.boolean(),
      async (o, from, to, count, isForward) => {
        const { edges } = (await data(db, page, { o })).items;
        const keys = [...o.map(({ field, direction }) => `${field} ${direction}`), 'DocumentID'];
        expect(edges.map(({ node }) => node)).toEqual(
          await db.rows(`SELECT n FROM items WHERE n > 0 ORDER BY ${keys}`),
        );
        const between = edges.slice(from, to);
        const wanted = isForward ? between.slice(0, count) : between.slice(Math.max(0, between.length - count));
        const isCut = between.length > count;
        const window = {
          after: edges[from - 1]?.cursor,
          before: edges[to]?.cursor,
          [isForward ? 'first' : 'last']: count,
        };
        expect((await data(db, page, { o, ...window })).items).toEqual({
          edges: wanted,
          pageInfo: {
            hasNextPage: to < 13 || (isForward && isCut),
            hasPreviousPage: from > 0 || (!isForward && isCut),
            endCursor: wanted.at(-1)?.cursor ?? null,
          },
          totalCount: 13,
        });
      },
    );
    await fc.assert(property, { seed: 7, numRuns: mode === 'cluster' ? 25 : 150 });
    const { endCursor } = (await data(db, page, { first: 1 })).items.pageInfo;
    for (const after of [endCursor, 'Y3Vyc29yOjE=', ''])
      expect((await firstError(db, page, { o: [{ field: 'a' }], after })).message).toContain('invalid cursor');
    const before = await queryCount();
    await data(db, '{ items(first: 2) { edges { node { n } } } }');
    expect((await queryCount()) - before).toBe(1);
  });

  test('mutations pass triggers and constraints, and a request is one transaction', async () => {
    const db = await clientInNewDatabase(
      server,
      `${BLOG}; CREATE TRIGGER t ON users BEFORE UPDATE FOR EACH DOCUMENT EXECUTE (SET NEW name = UPPER(NEW.name))`,
    );
    const made = await data(
      db,
      `mutation($many: [CreateUserInput!]!) { createUser(input: {name: "Ed"}) { id documentId }
      createUsers(input: $many) { id } updateUser(id: "u1", input: {age: null}) { name age posts { title } } none: updateUser(id: "x", input: {age: 1}) { id }
      updateUsers(where: {age: {eq: 1}}, input: {age: 2}) { updatedCount documents { age } } deleteUser(id: "u2") { success } deleteUsers(where: {age: {lt: 3}}) { deletedCount } }`,
      {
        many: [
          { id: 'z', name: 'Z', age: 1 },
          { id: 'y', name: 'Y', age: 1 },
        ],
      },
    );
    expect(made).toEqual({
      createUser: { id: made.createUser.documentId, documentId: expect.any(String) },
      createUsers: [{ id: 'z' }, { id: 'y' }],
      updateUser: { name: 'ADA', age: null, posts: [{ title: 'One' }, { title: 'Two' }] },
      none: null,
      updateUsers: { updatedCount: 2, documents: [{ age: 2 }, { age: 2 }] },
      deleteUser: { success: true },
      deleteUsers: { deletedCount: 2 },
    });
    const before = await db.rows('SELECT * FROM users');
    const failures = {
      'deleteUser(id: "u1") { success }': 'FOREIGN_KEY_VIOLATION',
      'updateUser(id: "u3", input: {id: "u1"}) { id }': 'UNIQUE_VIOLATION',
      ...Object.fromEntries(
        ['{}', '{and: []}', '{name: {}}', '{or: [{}]}', '{name: null}', '{age: {gt: 0, lt: $x}}'].map((where) => [
          `deleteUsers(where: ${where}) { success }`,
          'INVALID_PARAMETER',
        ]),
      ),
    };
    for (const [field, code] of Object.entries(failures))
      expect(
        await codeOf(db, `mutation($x: Int) { createUser(input: {name: "Lost", age: $x}) { id } ${field} }`),
        field,
      ).toBe(code);
    await db.query('BEGIN');
    await data(db, 'mutation { createUser(input: {name: "Undone"}) { id } }');
    await db.query('ROLLBACK');
    expect(await db.rows('SELECT * FROM users')).toEqual(before);
  });

  test('the schema is valid whatever things are called, and follows the catalog', async () => {
    const bundles = [
      'sheep',
      'Query',
      'queries',
      'user',
      'users',
      'Users',
      'databases',
      'bundles',
      '2024-logs',
      '日本',
      '_',
      's',
      'Order_Items',
      'string',
      'UserEdge',
    ];
    const fields = [
      'and',
      'and_',
      '__x',
      'größe',
      'a b',
      'a_b',
      '1st',
      '名',
      'totalCount',
      'constructor',
      'createdAt',
      'sheepList',
    ].map((name) => `{"${name}", INT, false, false}`);
    const db = await clientInNewDatabase(
      server,
      bundles
        .map(
          (name) => `CREATE BUNDLE "${name}" WITH FIELDS (${fields}); INSERT INTO "${name}" (\`a b\`) VALUES (1);
      UPDATE BUNDLE "${name}" ADD RELATIONSHIP ("ManyToMany", "${name}", "and", "sheep", "1st")`,
        )
        .join(';'),
    );
    const schema = buildClientSchema(await data(db, getIntrospectionQuery()));
    expect(validateSchema(schema)).toEqual([]);
    const lists = Object.values(schema.getQueryType().getFields()).filter(({ args }) =>
      args.some(({ name }) => name === 'limit'),
    );
    expect(lists).toHaveLength(bundles.length);
    for (const { name, type } of lists) {
      const leaves = Object.values(type.ofType.ofType.ofType.getFields())
        .filter(({ args }) => args.length === 0)
        .map((field) => field.name);
      expect(
        Object.values((await data(db, `{ ${name} { ${leaves} } }`))[name][0]).filter((value) => value === 1),
        name,
      ).toEqual([1]);
    }
    expect(await data(db, '{ sheepList { totalCount } orderItems { a_b } Order_Items { a_b } }')).toEqual({
      sheepList: [{ totalCount: null }],
      orderItems: [{ a_b: null }],
      Order_Items: [{ a_b: null }],
    });
    const name = uniqueName('g');
    expect(
      await data(
        db,
        `mutation { createDatabase(input: {name: "${name}"}) { name } createBundle(input: {name: "cats", fields: [{name: "on", type: BOOLEAN}]}) { database documentCount } }`,
      ),
    ).toEqual({ createDatabase: { name }, createBundle: { database: db.database, documentCount: 0 } });
    expect(await data(db, '{ cats { on } }')).toEqual({ cats: [] });
  });

  test('errors have codes and places, and a field that fails leaves the rest', async () => {
    const db = await clientInNewDatabase(server, `${BLOG}; UPDATE users SET age = 3000000000 WHERE id = 'u1'`);
    expect(await firstError(db, '{ users { id\n nope } }')).toEqual({
      message: expect.stringContaining("Cannot query field 'nope' on type 'User'"),
      locations: [{ line: 2, column: 2 }],
      path: ['users', 'nope'],
      extensions: { code: 'INVALID_FIELD' },
    });
    const codes = {
      '{ users { id ': 'GRAPHQL_PARSE_FAILED',
      '{ products { id } }': 'INVALID_FIELD',
      '{ users(limit: "x") { id } }': 'GRAPHQL_VALIDATION_FAILED',
      'query($n: Int!) { users(limit: $n) { id } }': 'GRAPHQL_VALIDATION_FAILED',
      '{ users { ...A } } fragment A on User { ...A }': 'GRAPHQL_VALIDATION_FAILED',
      'subscription { users { id } }': 'GRAPHQL_VALIDATION_FAILED',
      '{ users(limit: -1) { id } }': 'INVALID_PARAMETER',
      '{ users(orderBy: {field: "nam"}) { id } }': 'NOT_FOUND',
      [`{ users(where: ${'{not: '.repeat(20_000)}{}${'}'.repeat(20_000)}) { id } }`]: 'LIMIT_EXCEEDED',
      [`{ users { ${'id '.repeat(5000)} } }`]: 'COMPLEXITY_EXCEEDED',
    };
    for (const [query, code] of Object.entries(codes)) expect(await codeOf(db, query), query.slice(0, 60)).toBe(code);
    expect(await db.graphql('{ user(id: "u1") { name age } }')).toMatchObject({
      data: { user: { name: 'Ada', age: null } },
      errors: [{ message: expect.stringContaining('graphqlInt64'), path: ['user', 'age'] }],
    });
  });

  test("a script's GraphQL may hold comments, and its errors have their place", async () => {
    const db = await clientInNewDatabase(server, 'CREATE BUNDLE "books" WITH FIELDS ({"title", STRING, false, false})');
    const input = "GRAPHQL::{ # it's; empty\n books { title } };\nGRAPHQL::{ books { titel } };";
    const result = await syndrdb(['shell', `syndrdb://127.0.0.1:${server.port}:${db.database}:root:root`], { input });
    expect(result).toMatchObject({
      code: 1,
      out: expect.stringContaining('{"books":[]}'),
      err: expect.stringContaining("stdin:3:20: error: Cannot query field 'titel'"),
    });
  });

  test('a user sees and reaches only what is granted', async () => {
    const db = await userOf(await clientInNewDatabase(server, BLOG), '"Read" ON BUNDLE "users"');
    expect(JSON.stringify(await data(db, getIntrospectionQuery()))).not.toMatch(/post|comment/i);
    for (const query of [
      '{ posts { title } }',
      '{ users { posts { title } } }',
      'mutation { deleteUser(id: "u2") { success } }',
      'mutation { createDatabase(input: {name: "x"}) { name } }',
    ])
      expect(await codeOf(db, query), query).toBe('PERMISSION_DENIED');
    expect((await firstError(db, '{ post { title } users { post { title } } }')).message).not.toContain('posts');
  });

  test('complexity, depth and breadth hold through fragments and aliases, but not for an administrator', async () => {
    const root = await clientInNewDatabase(server, BLOG);
    const db = await userOf(root);
    const times = (count, field) => Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(' ');
    const example = (count) =>
      `{ ${times(count, 'users { ...F }')} } fragment F on User { id name posts { id title } }`;
    const deep = '{ users { posts { comments { post { user { ... on User { posts { id } } } } } } } }';
    expect(await codeOf(db, example(5))).toBeUndefined();
    expect((await firstError(db, example(6))).extensions).toEqual({
      code: 'COMPLEXITY_EXCEEDED',
      complexity: 6 * 17,
      maxComplexity: 100,
      depth: 2,
    });
    expect((await firstError(db, deep)).extensions).toEqual({ code: 'DEPTH_EXCEEDED', depth: 6, maxDepth: 5 });
    expect(
      (await firstError(db, `{ users { id ...W } } fragment W on User { ${times(50, 'id')} }`)).extensions,
    ).toMatchObject({ breadth: 51 });
    for (const query of [example(6), deep]) expect(await codeOf(root, query)).toBeUndefined();
    const bomb = Array.from(
      { length: 60 },
      (_, n) => `fragment F${n} on User { a: posts { user { ...F${n + 1} } } b: posts { user { ...F${n + 1} } } }`,
    );
    expect(await codeOf(root, `{ users { ...F0 } } ${bomb.join(' ')} fragment F60 on User { id }`)).toBe(
      'COMPLEXITY_EXCEEDED',
    );
  });

  test("all of a user's connections share one bucket, in which DDL costs three", async () => {
    const db = await userOf(await clientInNewDatabase(server, BLOG));
    const other = await db.again();
    expect(await codeOf(db, 'mutation { createDatabase(input: {name: "x"}) { name } }')).toBe('PERMISSION_DENIED');
    for (let count = 0; count < 17; count++) await data(count % 2 ? db : other, '{ __typename }');
    expect((await firstError(other, '{ __typename }')).extensions).toEqual({
      code: 'RATE_LIMIT_EXCEEDED',
      retryAfter: expect.any(Number),
      availableTokens: 0,
      capacity: 20,
    });
  });

  test('every key counts toward the size of the reply, and a mutation that passes it is undone', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    const key = 'k'.repeat(2000);
    for (const query of [
      `{ numbers(limit: 800) { ${key}: __typename } }`,
      `{ numbers(first: 800) { edges { ${key}: cursor } } }`,
      `mutation { updateNumbers(where: {n: {eq: 0}}, input: {n: -1}) { ${key.repeat(600)}: success } }`,
    ])
      expect((await firstError(db, query)).message).toContain('maxReplySizeMB = 1');
    expect(await db.rows('SELECT n FROM numbers WHERE n < 1')).toEqual([{ n: 0 }]);
  });

  test('only documents in the answer count toward its limit', async () => {
    const db = await clientInNewDatabase(
      server,
      `${BLOG}; ${NUMBERS}; INSERT INTO posts SELECT 'T' || (a.n + 1000 * b.n), 'u2' FROM numbers a, numbers b WHERE b.n < 4`,
    );
    const posts = 'posts(orderBy: {field: "title"}, offset: 1, limit: 1) { title }';
    expect(await data(db, `{ user(id: "u2") { ${posts} } users(limit: 3) { ${posts} } }`)).toEqual({
      user: { posts: [{ title: 'T1' }] },
      users: [{ posts: [{ title: 'Two' }] }, { posts: [{ title: 'T1' }] }, { posts: [] }],
    });
    const { all, head, tail } = await data(
      db,
      `{ all: posts { pageInfo { hasNextPage startCursor endCursor } totalCount }
    head: posts(first: 1) { edges { cursor } } tail: posts(last: 1) { edges { cursor } } }`,
    );
    expect(all).toEqual({
      pageInfo: { hasNextPage: false, startCursor: head.edges[0].cursor, endCursor: tail.edges[0].cursor },
      totalCount: 4002,
    });
    expect(await codeOf(db, '{ users { posts { title } } }')).toBe('LIMIT_EXCEEDED');
  });

  test('a timeout stops the work and undoes it', async () => {
    const root = await clientInNewDatabase(
      server,
      `${BLOG}; ${NUMBERS}; CREATE TRIGGER slow ON users AFTER INSERT FOR EACH DOCUMENT
      EXECUTE (SELECT COUNT(*) FROM numbers a, numbers b, numbers c, numbers d WHERE a.n + b.n + c.n + d.n < 0)`,
    );
    expect(await firstError(await userOf(root), 'mutation { createUser(input: {name: "Slow"}) { id } }')).toEqual({
      message: 'Query execution timeout exceeded (1s)',
      extensions: { code: 'QUERY_TIMEOUT', executionTime: expect.any(Number) },
    });
    expect(await root.rows('SELECT COUNT(*) FROM users')).toEqual([{ Count: 4 }]);
  });
});

test('every type comes back as it went in; answers are bounded, and counted', async () => {
  const server = await startServer({ graphqlEnabled: true, graphqlInt64: true, graphqlMaxDocuments: 999 });
  onTestFinished(() => server.dispose());
  const document = {
    i: 2n ** 63n - 1n,
    f: 1e300,
    s: '\x04"é',
    b: false,
    t: '2025-01-15T10:30:00.250Z',
    d: '2025-01-15',
    h: '10:30:00',
    x: 'AAEC',
    j: { n: [2n ** 60n], s: '[1]' },
  };
  const types = {
    i: 'INT',
    f: 'FLOAT',
    s: 'STRING',
    b: 'BOOL',
    t: 'DATETIME',
    d: 'DATE',
    h: 'TIME',
    x: 'BLOB',
    j: 'JSON',
  };
  const db = await clientInNewDatabase(
    server,
    `${NUMBERS}; CREATE BUNDLE "things" WITH FIELDS (${Object.entries(types).map(([name, type]) => `{"${name}", ${type}, true, false}`)})`,
  );
  const names = Object.keys(types);
  expect(
    await data(db, `mutation($t: CreateThingInput!) { createThing(input: $t) { ${names} } }`, { t: document }),
  ).toEqual({ createThing: document });
  const where = Object.fromEntries(names.map((name) => [name, { eq: document[name] }]));
  expect(await data(db, 'query($where: ThingWhereInput) { things(where: $where) { i } }', { where })).toEqual({
    things: [{ i: document.i }],
  });
  expect((await firstError(db, '{ numbers { n } }')).message).toContain('graphqlMaxDocuments = 999');
  const metrics = await (await fetch(`http://127.0.0.1:${server.httpPort}/metrics`)).text();
  expect(metrics).toContain('syndrdb_graphql_duration_seconds_count{role="admin",outcome="success"} 2');
});
