import frameStats from 'frame-stats/vite';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [frameStats()],
});
