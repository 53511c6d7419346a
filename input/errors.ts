/** Bad input or usage. The command line prints its message, without a stack trace, and exits 2. */
export class InputError extends Error {
  override name = "InputError";

  /** `place` is where the user should look: `faults.csv:12`, `--rows`. */
  constructor(
    readonly place: string,
    readonly problem: string,
  ) {
    super(place === "" ? problem : `${place}: ${problem}`);
  }
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "this is a folder, not a file",
  ENOTDIR: "part of this path is a file, not a folder",
  EEXIST: "part of this path is a file, not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "too many symbolic links",
};

/** Runs a file operation, and reports a failure that the user can mend as an InputError. */
export function withFileErrors<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const problem = FILE_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ""] as
      string | undefined;
    throw problem === undefined ? error : new InputError(path, problem);
  }
}

/** Quotes users' text for a message: on one line, without control characters, and not too long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}
