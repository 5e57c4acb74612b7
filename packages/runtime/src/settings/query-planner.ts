import { choice, integer, optionalText, toggle } from './setting.ts';

export const QUERY_PLANNER_SETTINGS = {
  queryTimeoutSeconds: integer(300, 1, 86_400, 'Longest time that a statement may run.'),
  queryMaxMemoryMB: integer(25, 1, 65_536, 'Memory for the sorts, joins and groups of one query; more spills to disk.'),
  maxSpillSizeMB: integer(4096, 0, 100_000_000, 'Most that all the queries of one process may spill to disk together.'),
  spillDir: optionalText('Directory that queries spill to; if unset, `spill` in `dataDir`.'),
  maxOCCRetries: integer(3, 0, 1000, 'Conflicts that a lone statement loses before it takes a turn on its keys.'),
  maxDocumentSizeMB: integer(16, 1, 256, 'Largest stored document.'),
  maxTransactionSizeMB: integer(256, 1, 1024, 'Most data that one transaction may write.'),
  maxTransactionSeconds: integer(900, 1, 86_400, 'Longest time that a transaction may stay open.'),
  idleTransactionSeconds: integer(
    300,
    1,
    86_400,
    'Longest time that an open transaction may wait for its next command.',
  ),
  slowQueryMs: integer(1000, 0, 86_400_000, 'A statement that takes this long is logged; 0 logs none.'),
  maxNestingDepth: integer(128, 8, 256, 'Deepest nesting of parentheses, subqueries and literals.'),
  maxFieldsPerBundle: integer(1024, 1, 16_384, 'Most fields in one bundle.'),
  maxPreparedStatementsPerSession: integer(10_000, 1, 1_000_000, 'Most prepared statements in one session.'),
  planCacheCapacity: integer(1000, 1, 1_000_000, 'Most commands whose syntax trees and plans are kept.'),
  planCacheMode: choice(
    ['auto', 'force_generic_plan', 'force_custom_plan'],
    'Whether a statement with parameters is planned for their values; auto decides after five runs.',
  ),
  maxOpenCursorsPerSession: integer(64, 1, 10_000, 'Most open cursors in one session.'),
  cursorIdleTimeoutSeconds: integer(300, 1, 86_400, 'A cursor that is not fetched from for this long is closed.'),
  triggersEnabled: toggle(true, 'Whether triggers fire.'),
  triggerMaxDepth: integer(16, 1, 256, 'Longest chain of triggers firing triggers.'),
  triggerMaxPerBundle: integer(100, 1, 10_000, 'Most triggers on one bundle.'),
  triggerTimeoutMs: integer(5000, 1, 86_400_000, 'Longest time that one firing of a trigger may run.'),
  triggerAllowRecursion: toggle(false, 'Whether a trigger fires from its own writes.'),
};
