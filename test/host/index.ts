import './commands';
import './debugger';
import './reportTool';

export { runTests as run } from './harness';
