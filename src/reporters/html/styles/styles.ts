import base from './base.css';
import failures from './failures.css';
import header from './header.css';
import media from './media.css';
import overview from './overview.css';

/** Later sheets override earlier ones. */
export const styles: string = [base, header, failures, overview, media].join('').replace(/\s*\n\s*/g, ' ');
