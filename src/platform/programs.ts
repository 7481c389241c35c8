import { accessSync, constants } from 'node:fs';
import { delimiter, resolve } from 'node:path';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Every copy of a program that is on the PATH, and then in these other folders. */
export function findInstalled(program: string, otherFolders: readonly string[] = []): string[] {
  const name = process.platform === 'win32' ? `${program}.exe` : program;
  const folders = process.env.PATH?.split(delimiter).filter(Boolean) ?? [];
  return [...folders, ...otherFolders].map((folder) => resolve(folder, name)).filter(isExecutable);
}

export const INSTALL_FFMPEG =
  'install FFmpeg on the PATH, as with `apt install ffmpeg` or `micromamba install -c conda-forge ffmpeg`.';
