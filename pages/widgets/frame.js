// Keeps the cookies, mends Back, and asks for a fresh look at the meeting when the viewer returns to this tab.
// 400 days is the longest that a browser keeps a cookie; each visit starts them again.
document.cookie = `${shoalboard.owner}; max-age=${400 * 86400}; path=/; samesite=strict`;

if (!window.shoalboardFrame) {
  window.shoalboardFrame = true;

  const address = new URL(location.href);
  if (address.searchParams.has(shoalboard.pass)) {
    address.searchParams.delete(shoalboard.pass);
    history.replaceState({}, "", address);
  }

  // Streamlit adds a step to the history for a page's bare address, and another when the inputs are written in.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const next = new URL(url, location.href);
    if (next.pathname !== location.pathname) push(state, title, url);
    else if (!new URLSearchParams(location.search).has("view")) history.replaceState(state, title, url);
    else if (next.search) push(state, title, url);
  };

  addEventListener("pagehide", () => {
    document.cookie = `${shoalboard.meeting}; max-age=15; path=/; samesite=strict`;
  });
  addEventListener("focus", () => document.querySelector(".st-key-look-again button")?.click());
}
