import { createServer } from 'node:http';
import type * as api from '../../types/relay';
import { defaultRelayPort } from '../../../protocol/messages';
import { loopback } from '../../../protocol/hosts';
import { listen } from '../server/listen';
import { autoScript, autoScriptHeaders, autoScriptName, relayOfScript } from './autoScript';
import { Gateway } from './gateway';

export const startRelay: typeof api.startRelay = (options = {}) => {
  const { port, root = process.cwd(), origins = [], log } = options;
  const gateway = new Gateway({ port, root, log, origins: () => origins });
  const server = createServer((request, response) => {
    if (request.url?.split('?')[0] === `/${autoScriptName}`)
      return void response.writeHead(200, autoScriptHeaders).end(autoScript(relayOfScript));
    response
      .writeHead(426, { 'Content-Type': 'text/plain' })
      .end(`This is a Frame Stats relay. It takes WebSockets, and serves /${autoScriptName}.\n`);
  });
  server.on('upgrade', (request, socket, head) => gateway.upgrade(request, socket, head));
  const ready = listen(
    server,
    loopback,
    [options.listen ?? defaultRelayPort],
    'choose another port to listen on',
  );
  return {
    ready,
    async close() {
      await ready;
      server.close();
      server.closeAllConnections();
      await gateway.close();
    },
  };
};
