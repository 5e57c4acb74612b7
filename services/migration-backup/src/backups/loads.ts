/** The nameless databases that restores are filling. One whose restore has ended, or whose service has died, is dropped. */
import { Cancellation, type DatabaseJobs } from '@syndrdb/protocol';
import type { Host } from '@syndrdb/runtime';

export interface LoadsOptions {
  readonly id: string;
  readonly planner: DatabaseJobs;
  readonly isAlive: (id: string) => boolean;
  readonly host: Host;
}

export class Loads {
  readonly #options: LoadsOptions;
  /** What this instance's running restores put in `loadedBy`: its id, a space and a number. */
  readonly #running = new Set<string>();
  #begunCount = 0;

  constructor(options: LoadsOptions) {
    this.#options = options;
  }

  /** `fill` is given the database's id, and must publish it. */
  async use(cancellation: Cancellation, fill: (databaseId: number) => Promise<void>): Promise<void> {
    const { id, planner, host } = this.#options;
    const loadedBy = `${id} ${++this.#begunCount}`;
    let databaseId: number | undefined;
    this.#running.add(loadedBy);
    try {
      databaseId = await planner.beginLoad(loadedBy, cancellation);
      await fill(databaseId);
    } catch (error) {
      if (databaseId !== undefined) {
        await planner
          .dropLoad(databaseId, new Cancellation())
          .catch((err) => host.logger.warn({ err }, 'what a failed restore loaded will be dropped later'));
      }
      throw error;
    } finally {
      this.#running.delete(loadedBy);
    }
  }

  async dropAbandoned(cancellation: Cancellation): Promise<void> {
    const { id, planner, isAlive, host } = this.#options;
    for (const { databaseId, loadedBy } of await planner.listLoads(null, cancellation)) {
      const [owner] = loadedBy.split(' ');
      if (owner === id ? this.#running.has(loadedBy) : isAlive(owner)) continue;
      await planner.dropLoad(databaseId, cancellation);
      host.logger.info({ databaseId }, 'dropped what an unfinished restore had loaded');
    }
  }
}
