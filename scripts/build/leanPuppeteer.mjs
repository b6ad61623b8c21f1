/** What puppeteer needs only to download a browser, or to drive Firefox. We do neither, and they are megabytes. */
const unused =
  /^(chromium-bidi|extract-zip|progress|proxy-agent|tar-fs|yargs)($|\/)|\/bidi\/bidi\.js$|^\.\/bidi\.js$/;

/** An esbuild plugin that bundles an empty module in place of each of those. */
export const leanPuppeteer = {
  name: 'lean-puppeteer',
  setup({ onResolve, onLoad }) {
    const namespace = 'unused';
    onResolve({ filter: unused }, ({ importer }) =>
      /node_modules.@?puppeteer/.test(importer) ? { path: 'unused', namespace } : undefined,
    );
    onLoad({ filter: /./, namespace }, () => ({ contents: 'module.exports = {};' }));
  },
};
