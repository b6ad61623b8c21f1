import { spawn } from 'node:child_process';

/**
 * Waits for the end of its input, which comes when this process dies, however it dies. It then gives the process
 * group $1 three seconds to end before killing it, and removes the folder $2, if there is one.
 */
const script = `
read line
kill -s TERM -- "-$1"
for second in 1 2 3; do kill -s 0 -- "-$1" && sleep 1; done
kill -s 0 -- "-$1" && kill -s KILL -- "-$1"
[ -z "$2" ] || rm -rf -- "$2"`;

/**
 * Has a process group end with this process, even after a SIGKILL, which no handler sees. Call the result once the
 * group has ended. Windows needs no help for a direct child, which Node puts in a job that closes with its parent.
 */
export function tieToThisProcess(leaderPid: number, folder = ''): () => void {
  if (process.platform === 'win32') return () => {};
  // In a group of its own, it also outlives a signal to this whole group, as a CI runner sends.
  const guard = spawn('/bin/sh', ['-c', script, 'frame-stats', String(leaderPid), folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // A system with no shell still records, and ends the game in every other case.
  guard.on('error', () => {}).unref();
  return () => void guard.kill('SIGKILL');
}
