export interface RelayOptions {
  /** The loopback port that pages connect to. Default 6331; 0 for any. */
  listen?: number;
  /** The only port to serve viewers on. By default, each page takes the first free one of 6327 to 6330. */
  port?: number;
  /** Origins to accept besides loopback ones, spelt exactly: `https://game.example`, `file://`. */
  origins?: readonly string[];
  /** The folder that the paths of the page's URLs start from. Default: the working directory. */
  root?: string;
  /** Hears of pages that come, go or are refused. */
  log?(message: string, isProblem: boolean): void;
}

export interface Relay {
  /** The port that pages connect to. Never rejects. */
  readonly ready: Promise<{ port: number; error?: undefined } | { error: Error; port?: undefined }>;
  close(): Promise<void>;
}

/** Takes frames from pages over WebSockets, and serves each page to viewers as a game. */
export declare function startRelay(options?: RelayOptions): Relay;
