// Routes live in the address's fragment, so that any static host and any folder will do.
import { Observable } from './observable.js';

const read = (): string[] => location.hash.replace(/^#\/?/, '').split('/');

export const route = new Observable(read());

addEventListener('hashchange', () => {
  route.set(read());
  scrollTo(0, 0);
});

export function go(href: string): void {
  location.hash = href;
}

export function nightHref({ id }: { id: string }): string {
  return `#/night/${id}`;
}
