// A static host answers with 404.html for an IRI that has no file. This leads on to the page that tells of it.

const root = new URL("..", document.currentScript.src);
const go = (path) => location.replace(new URL(path, root));

async function leadOn() {
  if (!location.pathname.startsWith(root.pathname)) return;
  const [kind, ...steps] = location.pathname.slice(root.pathname.length).split("/");
  if (kind === "relation" || kind === "rule") return go("types/index.html");
  const segment = { item: steps[0], relationship: steps[1] }[kind];
  if (!segment) return;

  const identifier = decodeURIComponent(segment);
  const redirects = await (await fetch(new URL("redirects.txt", root))).text();
  const moved = redirects
    .split("\n")
    .map((line) => line.split(" "))
    .find(([from]) => decodeURIComponent(from) === `item/${identifier}`);
  const page = `${moved ? moved[1] : `item/${segment}/`}index.html`;
  if ((await fetch(new URL(page, root), { method: "HEAD" })).ok) go(page);
}

leadOn();
