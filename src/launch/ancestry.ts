/** Tells which process holds a connection, and which started it. Only Linux says so without a native module. */
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import type { Socket } from 'node:net';

/**
 * Whether the process at the far end of `parent` started, at any remove, the one at the far end of `child`. Both
 * are loopback connections from the process `rootPid` or its descendants. False where the system does not tell.
 */
export function isAncestor(parent: Socket, child: Socket, rootPid: number): boolean {
  const [parentEnd, childEnd] = [parent, child].map(farEndOf);
  const parentPid = holderOf(parentEnd, rootPid);
  return (
    parentPid !== undefined && childrenOf(parentPid).some((pid) => holderOf(childEnd, pid) !== undefined)
  );
}

/** The name that the other end of a connection has among a process's open files. */
function farEndOf({ localPort = 0, remotePort = 0 }: Socket): string {
  const hex = (port: number) => port.toString(16).toUpperCase().padStart(4, '0');
  const row = orNothing(() => readFileSync('/proc/net/tcp', 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .find(([, from, to]) => from?.endsWith(`:${hex(remotePort)}`) && to?.endsWith(`:${hex(localPort)}`));
  return `socket:[${row?.[9]}]`;
}

/** The first of `pid` and its descendants that has the file open. */
function holderOf(file: string, pid: number): number | undefined {
  const files = orNothing(() => readdirSync(`/proc/${pid}/fd`)).flatMap((fd) =>
    orNothing(() => [readlinkSync(`/proc/${pid}/fd/${fd}`)]),
  );
  if (files.includes(file)) return pid;
  return childrenOf(pid).flatMap((child) => holderOf(file, child) ?? [])[0];
}

function childrenOf(pid: number): number[] {
  const parentOf = (other: string) =>
    // The process's name, in brackets, may hold anything. Its state and its parent follow.
    orNothing(() => [Number(/^.*\) \S+ (\d+)/s.exec(readFileSync(`/proc/${other}/stat`, 'utf8'))?.[1])])[0];
  return orNothing(() => readdirSync('/proc'))
    .filter((name) => /^\d+$/.test(name) && parentOf(name) === pid)
    .map(Number);
}

/** A process may end, or close a file, at any moment. */
function orNothing<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}
