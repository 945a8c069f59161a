// Runs the server for the benchmark: prints a provider's settings for it, and stops when its input ends.
import { RamServer } from './ram-server';
import { loopbackSettings } from '../loopback';

const server = new RamServer(0);
server.delayed = false;
void server.start().then((endpoint) => console.log(JSON.stringify(loopbackSettings(endpoint))));
process.stdin.resume().on('end', () => server.stop());
