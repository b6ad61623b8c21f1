import './commands';
import './debugger';

export { runTests as run } from './harness';
