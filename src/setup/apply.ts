import { mkdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { contentOf } from './files';
import { isSdkInstalled } from './packageManager';
import type { FileChange, SetupPlan } from './plan';

/**
 * Carries out a plan whole, or puts the project's files back as they were and throws. `run` runs the installer's
 * command in the project's folder, and rejects if the command fails or is cancelled.
 */
export async function applyPlan(
  { changes, installer }: SetupPlan,
  folder: string,
  run: (command: string[]) => Promise<void>,
): Promise<void> {
  for (const change of changes) await checkUnchanged(folder, change);
  const undoSteps: (() => Promise<unknown>)[] = [];
  const remember = (path: string, before?: Buffer) =>
    undoSteps.unshift(() => store(join(folder, path), before));
  const write = async (change: FileChange) => {
    await checkUnchanged(folder, change);
    const path = join(folder, change.path);
    const outermostNew = await mkdir(dirname(path), { recursive: true });
    if (outermostNew) undoSteps.unshift(() => removeEmpty(dirname(path), outermostNew));
    remember(change.path, change.before);
    await store(path, change.after);
  };
  try {
    for (const change of changes) if (change.role !== 'config') await write(change);
    if (installer) {
      remember(installer.lockPath, await contentOf(join(folder, installer.lockPath)));
      await run(installer.command);
      if (!(await isSdkInstalled(folder)))
        throw new Error(
          `${installer.command.join(' ')} left the SDK out. Is it set to omit dev dependencies?`,
        );
    }
    // Configs come last, so that Vite still starts if the editor is closed during the install.
    for (const change of changes) if (change.role === 'config') await write(change);
  } catch (fault) {
    for (const undo of undoSteps) await undo();
    throw fault;
  }
}

async function checkUnchanged(folder: string, { path, before }: FileChange): Promise<void> {
  const now = await contentOf(join(folder, path));
  if (now && !before?.equals(now)) throw new Error(`${path} has just changed. Try again.`);
}

function store(path: string, content: Buffer | undefined): Promise<void> {
  return content ? writeFile(path, content) : rm(path, { force: true });
}

/** Removes `folder` and those that hold it, up to `outermost`, but none that something else has put a file in. */
async function removeEmpty(folder: string, outermost: string): Promise<void> {
  await rmdir(folder).catch(() => {});
  if (folder.length > outermost.length) await removeEmpty(dirname(folder), outermost);
}
