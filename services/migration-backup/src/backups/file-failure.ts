import { DatabaseError } from '@syndrdb/protocol';
import { isOutOfSpace } from '@syndrdb/runtime';

/** What the client is told when the system refuses a file operation. Any other error stays as it is. */
export function fileFailure(action: 'backup' | 'restore', error: unknown): unknown {
  if (isOutOfSpace(error)) return new DatabaseError('ERR_DISK_FULL', `${action} failed: the disk is full`);
  const { syscall, message } = error as NodeJS.ErrnoException;
  return syscall ? new DatabaseError('ERR_BACKUP', `${action} failed: ${message}`) : error;
}
