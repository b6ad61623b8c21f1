import type { AddressInfo, Server } from 'node:net';
import type { Ready } from '../../types/index';
import { recorderPortVariable } from '../../../protocol/messages';

/** Where `frame-stats record` waits, if it started this process. */
export function recorderPort(): number | undefined {
  const port = Number(process.env[recorderPortVariable]);
  return Number.isInteger(port) && port > 0 && port < 65536 ? port : undefined;
}

/** Listens on the first free one of `ports`. `remedy` ends the message if there is none. */
export async function listen(
  server: Server,
  host: string,
  ports: readonly number[],
  remedy: string,
): Promise<Ready> {
  let failure: NodeJS.ErrnoException | undefined;
  for (const port of ports) {
    failure = await tryPort(server, host, port);
    if (!failure) {
      // Such as running out of file handles while accepting: the next connection may succeed.
      server.on('error', () => {});
      return { port: (server.address() as AddressInfo).port };
    }
  }
  if (failure?.code !== 'EADDRINUSE') {
    return { error: new Error(`Cannot listen on ${host}, port ${ports.join(', ')}: ${failure?.message}`) };
  }
  const taken = ports.length > 1 ? `Ports ${ports[0]} to ${ports.at(-1)} are` : `Port ${ports[0]} is`;
  return { error: new Error(`${taken} in use. Close the other program, or ${remedy}.`) };
}

function tryPort(server: Server, host: string, port: number): Promise<Error | undefined> {
  return new Promise((resolve) => {
    const settle = (error?: Error) => {
      server.off('error', settle).off('listening', settle);
      resolve(error);
    };
    server.on('error', settle).on('listening', settle);
    try {
      server.listen({ host, port, exclusive: true });
    } catch (error) {
      settle(error as Error);
    }
  });
}
