import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { checkModel, MAX_MODEL_BYTES, type ModelInfo } from '../../../src/protocol/model.js';
import { useConnection, useSession } from '../current-session.js';
import { WhileConnected } from '../parts/link-state.js';
import { Button, FileButton, Labelled } from '../ui/controls.js';
import { toast } from '../ui/feedback.js';
import { size } from '../ui/format.js';
import { Card, Notice, Screen } from '../ui/layout.js';
import { readFile } from '../ui/read-file.js';

export function Model(): VNode {
  const { connection } = useSession();
  const { status } = useConnection();
  const [picked, setPicked] = useState<(ModelInfo & { bytes: Uint8Array }) | undefined>(undefined);
  const [share, setShare] = useState<number | undefined>(undefined);

  const pick = async (file: File): Promise<void> => {
    setPicked(undefined);
    setPicked(await readFile(file, 'a model', MAX_MODEL_BYTES, (bytes) => ({ ...checkModel(bytes), bytes })));
  };
  const install = async (bytes: Uint8Array): Promise<void> => {
    await connection.client.installModel(bytes, setShare).finally(() => setShare(undefined));
    setPicked(undefined);
    toast('The model is installed.');
  };
  const remove = (): Promise<void> => connection.client.removeModel().then(() => toast('The built-in model is back.'));
  return (
    <Screen title="Sleep model" back="#/settings">
      <p class="muted">
        The model turns breathing and movement into stages. A new one needs no firmware update, and leaves past nights as they
        are.
      </p>
      <WhileConnected>
        <Card title="In use">
          <Labelled label={status?.hasModel ? 'An installed model' : 'The built-in model'} detail={`Method: ${status?.method}`} />
          {status?.hasModel && <Button onPress={remove}>Go back to the built-in model</Button>}
        </Card>
        <Card title="Install another">
          <FileButton label="Choose a model file" disabled={share !== undefined} onPick={pick} />
          {picked ? (
            <>
              <Labelled
                label={picked.name}
                detail={`Method: ${picked.method} · reads ${picked.evidence.join(', ')} · ${size(picked.bytes.length)}`}
              />
              {picked.simulated && <Notice title="It was fitted to simulated nights, so its stages may mean little." isCaution />}
              {share !== undefined && <progress aria-label="Sending the model" value={share} />}
              <Button kind="primary" onPress={() => install(picked.bytes)}>
                Install
              </Button>
            </>
          ) : (
            <p class="small">
              The command <code>lullwave train</code> makes such files from scored nights.
            </p>
          )}
        </Card>
      </WhileConnected>
    </Screen>
  );
}
