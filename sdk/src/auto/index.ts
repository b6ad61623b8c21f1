/** `import 'frame-stats/auto'` */
import { watchPage } from './hooks';

watchPage();
