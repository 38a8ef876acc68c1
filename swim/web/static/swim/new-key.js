// A reload must not send the form again, which would make a second key.
history.replaceState(null, "", document.querySelector("#onward a").href);

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      // Browsers offer the clipboard only over HTTPS and on localhost.
      button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl-C";
    }
  });
}
