import { advice } from '../frames/advice';

/** A file that cannot be read or written. The message names the cause and says what to do. */
export class CaptureError extends Error {
  override readonly name = 'CaptureError';
}

const explanations: Record<string, string> = {
  EACCES: 'permission was denied. Check its permissions, or choose another place',
  EPERM: 'permission was denied. Check its permissions, or choose another place',
  EBUSY: 'another program has locked it. Close that program and try again',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another disk',
  EEXIST: `it already exists. ${advice('replaceFile')}`,
  EFBIG: 'the file is larger than the system allows. Choose another disk, or a shorter run',
  EISDIR: 'it is a folder. Name a file',
  ELOOP: 'its links form a loop. Check the path',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ENOENT: 'there is no such file or folder. Check the path',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EROFS: 'the disk is read-only. Choose another place',
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Words a fault of the file system, or a system error code, for the person who named the file. */
export function fileError(action: 'read' | 'write', path: string, fault: unknown): CaptureError {
  if (fault instanceof CaptureError) return fault;
  const code = typeof fault === 'string' ? fault : errorCode(fault);
  const cause = explanations[code ?? ''] ?? (fault instanceof Error ? fault.message : String(fault));
  return new CaptureError(`Cannot ${action} ${path}: ${cause}.`, { cause: fault });
}

const maxExcerptLength = 40;

/** A short quotation from a file, for a message. */
export function excerpt(text: string): string {
  const trimmed = text.trim();
  return JSON.stringify(
    trimmed.length > maxExcerptLength ? `${trimmed.slice(0, maxExcerptLength)}…` : trimmed,
  );
}
