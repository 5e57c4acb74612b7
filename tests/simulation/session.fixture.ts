import { Cancellation } from '@syndrdb/protocol';

let sessionCount = 0;

/** A function that runs a command on a planner and gives its rows, as the driver would through a gateway. */
export async function openSession(planner) {
  const id = `s${sessionCount++}`;
  const state = { id, user: 'root', clientAddress: '', database: 'primary', parameterFormat: 'json' };
  const fresh = { defaultIsolation: 'serializable', prepared: new Map(), cursors: [], isReopened: false };
  await planner.openSession({ ...state, ...fresh }, new Cancellation());
  return async (text) => {
    const rows = [];
    for await (const part of planner.execute(id, [{ text, parameters: [] }], new Cancellation())) {
      if (part.kind === 'error') throw Object.assign(new Error(part.error.message), { code: part.error.code });
      rows.push(...(part.rows ?? [part.json]).map((json) => JSON.parse(json)));
    }
    return rows;
  };
}
