import { profileOf } from './rangeProfile';

export { timesOf } from './rangeProfile';
export const CallGraph = { of: profileOf };
