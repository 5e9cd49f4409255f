// Built as a file of its own, which is evaluated anew for each test file that fakes time.
export { withGlobal } from '@sinonjs/fake-timers';
