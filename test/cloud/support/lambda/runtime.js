// Lambda's Node runtime in small: an event a line on standard input, and a reply a line on the given descriptor.
import { createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const replies = createWriteStream("", { fd: Number(process.argv[2]) });
const [file, name] = process.env._HANDLER.split(".");
const { [name]: handler } = await import(pathToFileURL(`${file}.mjs`));

async function replyTo(event) {
  try {
    return { result: await handler(event) };
  } catch (error) {
    console.error(error);
    return { error: { errorType: error.name, errorMessage: error.message, trace: error.stack?.split("\n") } };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const event = JSON.parse(JSON.parse(line) || "{}");
  replies.write(`${JSON.stringify(await replyTo(event))}\n`);
}
// The emulator has gone. Threads and sockets must not keep its Lambdas alive.
process.exit();
