export interface Page {
  name: string;
  content: string;
  user: string;
  timestamp: number;
}

/** The wiki's pages by name, oldest first. A real app would have a database here. */
export const pages = new Map<string, Page>();

export function addPage(name: string, content: string, user: string): Page {
  const page = { name, content, user, timestamp: Math.floor(Date.now() / 1000) };
  pages.set(name, page);
  return page;
}

export function summarise({ name, user, timestamp }: Page): Omit<Page, 'content'> {
  return { name, user, timestamp };
}

addPage('Home', 'Welcome to the wiki.', 'alice');
addPage('Install', 'Run npm install express-envelope.', 'alice');
addPage('Roadmap', 'Write more pages.', 'bob');
