// A public page cannot hold the token, so its link to the editor has none. The browser keeps the token for that,
// in storage that only this very host and port can read.
(() => {
  const address = new URL(location.href);
  const given = address.searchParams.get("token");
  try {
    if (!("resume" in document.currentScript.dataset)) {
      localStorage.setItem("crmweave-token", given);
      return;
    }
    const kept = localStorage.getItem("crmweave-token");
    if (kept && kept !== given) {
      address.searchParams.set("token", kept);
      location.replace(address);
    }
  } catch {
    // Storage is switched off. The editor's own links still work.
  }
})();
