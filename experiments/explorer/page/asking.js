// Asks the server. Its answer is the last of some lines of JSON, and those before it report progress.

export async function ask(what, query, onProgress, signal) {
  try {
    const response = await fetch(`${what}?${query}`, { signal });
    if (!response.ok) return { problem: `The server refused the request: ${await response.text()}` };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [rest, answer] = ["", null];
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      for (const message of lines.map((line) => JSON.parse(line))) {
        if (message.progress) onProgress(message.progress);
        else answer = message;
      }
    }
    if (answer) return answer;
  } catch (error) {
    if (!(error instanceof TypeError || signal?.aborted)) throw error;
  }
  return { problem: "The server gave no answer. Look at the terminal in which olg explore runs, or start it again." };
}
