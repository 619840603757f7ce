const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than is allowed',
  ELOOP: 'its links go round in a circle',
  ENAMETOOLONG: 'its name is too long',
  EEXIST: 'it exists already',
};

/** The end of a sentence that says why a file operation failed. */
export function causeOf({ code = '', message }: NodeJS.ErrnoException): string {
  return CAUSES[code] ?? message;
}
