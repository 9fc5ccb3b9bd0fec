import { createServer } from 'node:http';
import { createApp } from './app.js';
import { openDatabase } from './database.js';

const server = createServer(createApp(openDatabase()));
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const address = server.address();
  if (typeof address === 'object' && address) console.log(`Listening on http://127.0.0.1:${address.port}`);
});
