// IndexedDB, as a few named values. A browser may refuse any of this.

/** @param {(store: IDBObjectStore) => IDBRequest} act @returns {Promise<{value?: any, failed?: boolean}>} */
function shelf(act) {
  return new Promise((done) => {
    const opening = indexedDB.open(`tribolium-lab:${new URL(".", location.href).pathname}`, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("census");
    opening.onerror = () => done({ failed: true });
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("census", "readwrite");
      const request = act(transaction.objectStore("census"));
      transaction.oncomplete = () => done({ value: request.result });
      transaction.onabort = () => done({ failed: true });
      opening.result.close();
    };
  }).catch(() => ({ failed: true }));
}

export const recall = async (/** @type {string} */ key) => (await shelf((store) => store.get(key))).value;

/** @param {string} key @param {unknown} value @returns Whether it was kept. */
export const remember = async (key, value) => !(await shelf((store) => store.put(value, key))).failed;

export const forget = (/** @type {string} */ key) => shelf((store) => store.delete(key));
