/** Settings of other SyndrDB servers. They are accepted, with a warning, so that existing configuration files load. */
import { choice, decimal, integer, marked, type Setting, toggle } from './setting.ts';

const COUNT_MAX = 2 ** 31 - 1;

const inert = <Value>(setting: Setting<Value>): Setting<Value> => marked({ isInert: true }, setting);

export const INERT_SETTINGS = {
  bundleFileMaxSizeMB: inert(integer(32, 1, COUNT_MAX, 'Bundles have no files of their own; see `logSegmentSizeMB`.')),
  bundleStorageFormat: inert(choice(['binary'], 'Documents are always BSON.')),
  maxLoadedDocumentPages: inert(integer(500, 0, COUNT_MAX, 'The cache is sized by `pageCacheSizeMB`.')),
  bundleAdapterMaxCachedPages: inert(integer(500, 0, COUNT_MAX, 'All bundles share the cache of `pageCacheSizeMB`.')),
  bTreeSyncMode: inert(choice(['batched', 'immediate'], 'Indexes are as durable as the log that they come from.')),
  indexMaintenanceEnabled: inert(toggle(true, 'Indexes are always up to date.')),
  enableRCUWrites: inert(toggle(true, 'Reads never take locks.')),
  rcuGracePeriodMs: inert(integer(100, 0, COUNT_MAX, 'An old version lasts as long as a snapshot needs it.')),
  vacuumEnabled: inert(toggle(true, 'Old versions and dropped data are always reclaimed.')),
  vacuumDeadRatioThreshold: inert(decimal(0.3, 0, 1, 'Old versions go at each checkpoint, however few.')),
  vacuumMaxPagesPerCycle: inert(
    integer(100, 0, COUNT_MAX, 'Dropped data is reclaimed in small steps between other work.'),
  ),
  sortSIMDEnabled: inert(toggle(true, 'There is one sorting method.')),
  sortParallelEnabled: inert(toggle(true, 'Each storage node sorts its own share, on one thread.')),
  sortParallelMinSize: inert(
    integer(10_000, 0, COUNT_MAX, 'Each storage node sorts its own share, whatever its size.'),
  ),
};
