import type { Steps } from '@syndrdb/model';
import type { Pace } from '../context.ts';

/** Takes all the steps, pausing between them when it is due. */
export async function paced<Outcome>(steps: Steps<Outcome>, pace: Pace): Promise<Outcome> {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    if (pace.isDue()) await pace.pause();
  }
}
