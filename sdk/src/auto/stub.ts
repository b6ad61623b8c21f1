/** What a production build, or a server that renders the page, gets in place of the hooks. */
export {};
