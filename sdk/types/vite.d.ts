declare function frameStats(options?: frameStats.Options): frameStats.Plugin;

declare namespace frameStats {
  interface Options {
    /** `false` adds nothing to pages, so only one that calls `startStatsServer` is measured. */
    auto?: boolean;
    /** The only port to serve viewers on. By default, each page takes the first free one of 6327 to 6330. */
    port?: number;
    /** Origins to accept besides loopback ones and the dev server's own, spelt exactly. */
    origins?: readonly string[];
    /** Keeps the SDK in a production build, where it looks for `frame-stats relay`. */
    production?: boolean;
    /** `false` leaves out the header that lets Chromium sample the page's stacks. */
    profiling?: boolean;
  }

  /** A Vite plugin, typed so as to fit any version of Vite. */
  interface Plugin {
    name: string;
  }
}

export default frameStats;
