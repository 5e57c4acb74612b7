/** The version of everything we store: keys, documents, catalog records, log records and data directories. */
export const FORMAT_VERSION = 1;
