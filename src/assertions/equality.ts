export { equals as isEqual } from './equality/equals.ts';
