/** The place in the console is in the URL's fragment, so that links, reloading and Back all work. */
import { useEffect, useState } from 'preact/hooks';

export interface Route {
  readonly database: string;
  readonly view: string;
  readonly bundle?: string;
}

export function linkTo({ database, view, bundle }: Route): string {
  return `#${new URLSearchParams({ database, view, ...(bundle && { bundle }) })}`;
}

function currentRoute(): Route {
  const parts = new URLSearchParams(location.hash.slice(1));
  return {
    database: parts.get('database') ?? 'primary',
    view: parts.get('view') ?? 'query',
    bundle: parts.get('bundle') ?? undefined,
  };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}
