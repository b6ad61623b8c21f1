import './commands';
import './debugger';
import './reportTool';
import './runPage';

export { runTests as run } from './harness';
