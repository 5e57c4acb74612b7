/** A planner's jobs over the network: their server, and migration-backup's client. */
import type { Migration, Mutation } from '@syndrdb/model';
import {
  type Caller,
  type Cancellation,
  DatabaseError,
  type DatabaseJobs,
  type ExportPart,
  type HistoryChange,
  type Load,
  type Publication,
  type Rehearsal,
  type ScriptReport,
} from '@syndrdb/protocol';
import { DatabaseJobsDefinition } from '@syndrdb/protocol/generated/query_planner';
import type { Link } from '../link.ts';
import { AnyInstance, type Network } from '../peers.ts';
import { type Service, service } from '../rpc-server.ts';
import { mutationFromWire, mutationToWire } from './messages.ts';

const METHODS = DatabaseJobsDefinition.methods;
const JSON_JOBS = [
  'readMigrations',
  'rehearse',
  'changeHistory',
  'beginLoad',
  'publishLoad',
  'listLoads',
  'dropLoad',
] as const;

type JsonJob = (typeof JSON_JOBS)[number];

export function databaseJobsService(jobs: DatabaseJobs): Service {
  return service(DatabaseJobsDefinition, () => ({
    async runJob({ name, requestJson }, cancellation) {
      const job = JSON_JOBS.find((known) => known === name);
      if (!job)
        throw new DatabaseError('ERR_PROTOCOL', `there is no job ${name}: are all services of the same release?`);
      return { text: JSON.stringify((await jobs[job](JSON.parse(requestJson) as never, cancellation)) ?? null) };
    },
    async *exportDatabase({ name }, cancellation) {
      for await (const part of jobs.exportDatabase(name, cancellation))
        yield { ...part, mutations: part.mutations.map(mutationToWire) };
    },
    load: ({ databaseId, mutations }, cancellation) =>
      jobs.load(databaseId, mutations.map(mutationFromWire), cancellation).then(() => ({})),
  }));
}

async function runJob<Answer>(
  link: Link,
  name: JsonJob,
  request: unknown,
  cancellation: Cancellation,
): Promise<Answer> {
  const { text } = await link.call(METHODS.runJob, { name, requestJson: JSON.stringify(request) }, { cancellation });
  return JSON.parse(text);
}

export class RemoteDatabaseJobs implements DatabaseJobs {
  readonly #planners: AnyInstance;

  constructor(network: Network) {
    this.#planners = new AnyInstance(network, 'query-planner');
  }

  readMigrations(caller: Caller, cancellation: Cancellation): Promise<readonly Migration[]> {
    return this.#repeatable('readMigrations', caller, cancellation);
  }

  rehearse(request: Rehearsal, cancellation: Cancellation): Promise<readonly ScriptReport[]> {
    return this.#repeatable('rehearse', request, cancellation);
  }

  changeHistory(request: HistoryChange, cancellation: Cancellation): Promise<void> {
    return this.#once('changeHistory', request, cancellation);
  }

  async *exportDatabase(name: string, cancellation: Cancellation): AsyncIterable<ExportPart> {
    const link = await this.#planners.ask(cancellation, (one) =>
      runJob(one, 'listLoads', null, cancellation).then(() => one),
    );
    for await (const part of link.stream(METHODS.exportDatabase, { name }, { cancellation }))
      yield { ...part, mutations: part.mutations.map(mutationFromWire) };
  }

  /** A second one, made because the answer was lost, is swept away like any that is abandoned. */
  beginLoad(loadedBy: string, cancellation: Cancellation): Promise<number> {
    return this.#repeatable('beginLoad', loadedBy, cancellation);
  }

  async load(databaseId: number, mutations: readonly Mutation[], cancellation: Cancellation): Promise<void> {
    const request = { databaseId, mutations: mutations.map(mutationToWire) };
    await this.#planners.ask(cancellation, (link) => link.call(METHODS.load, request, { cancellation }));
  }

  publishLoad(publication: Publication, cancellation: Cancellation): Promise<void> {
    return this.#once('publishLoad', publication, cancellation);
  }

  listLoads(request: null, cancellation: Cancellation): Promise<readonly Load[]> {
    return this.#repeatable('listLoads', request, cancellation);
  }

  dropLoad(databaseId: number, cancellation: Cancellation): Promise<void> {
    return this.#repeatable('dropLoad', databaseId, cancellation);
  }

  #repeatable<Answer>(name: JsonJob, request: unknown, cancellation: Cancellation): Promise<Answer> {
    return this.#planners.ask(cancellation, (link) => runJob<Answer>(link, name, request, cancellation));
  }

  #once<Answer>(name: JsonJob, request: unknown, cancellation: Cancellation): Promise<Answer> {
    return this.#planners.askOnce(
      cancellation,
      (link) => runJob(link, 'listLoads', null, cancellation),
      (link) => runJob<Answer>(link, name, request, cancellation),
    );
  }
}
