/** `server/worker.ts`, bundled. The build supplies it. */
declare const SERVER_WORKER_SOURCE: string;
