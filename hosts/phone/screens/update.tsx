import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { UpdateStatus } from '../../../src/client/update/client.js';
import { inspectImage, MAX_IMAGE_BYTES } from '../../../src/client/update/inspect.js';
import { explainFailure, foreseeRefusal, outcomeOf } from '../../../src/client/update/outcome.js';
import { useConnection, useSession } from '../current-session.js';
import { isUnderWay, type Image, type UpdateState } from '../device/updates.js';
import { messageOf } from '../errors.js';
import { LinkState } from '../parts/link-state.js';
import { Button, FileButton, Labelled } from '../ui/controls.js';
import { attempt } from '../ui/feedback.js';
import { percent, size } from '../ui/format.js';
import { useObservable } from '../ui/hooks.js';
import { Card, Figure, Notice, Screen } from '../ui/layout.js';
import { readFile } from '../ui/read-file.js';

const FORCE = {
  title: 'Update while someone sleeps?',
  text: 'The device restarts, which leaves a short gap in this night.',
  action: 'Update now',
};

/** What the device has to say of the last update, also when this app was closed meanwhile. */
function News({ state: { status, step, problem } }: { state: UpdateState }): VNode | null {
  if (step === 'failed')
    return (
      <Notice title="The update was not installed" isCaution>
        <p>{problem} The device runs on as before.</p>
      </Notice>
    );
  if (step === 'installed') {
    return (
      <Notice title={`Version ${status?.version} is installed`} icon="check">
        <p>It passed its self-test. Your nights and settings are kept.</p>
      </Notice>
    );
  }
  if (isUnderWay(step)) return null;
  if (status?.state === 'pending') return <Notice title={`Version ${status.idleVersion} starts at the device's next restart.`} />;
  if (status?.state !== 'rolled-back') return null;
  return (
    <Notice title={`Version ${status.idleVersion} did not start properly`} isCaution>
      <p>
        The device went back to {status.version} because {explainFailure(status.failure ?? 'interrupted')}. Your nights and
        settings are kept.
      </p>
    </Notice>
  );
}

function Progress({ state: { step, share } }: { state: UpdateState }): VNode {
  const { updates } = useSession();
  const isConnected = useConnection().peer !== undefined;
  const cancel = <Button onPress={() => updates.select()}>Cancel</Button>;
  if (step === 'waiting') {
    return (
      <>
        <div role="status">
          <Notice title="Waiting: someone is asleep" icon="moon">
            <p>With this app open, the update goes on ten minutes after they wake.</p>
          </Notice>
        </div>
        <div class="buttons">
          {cancel}
          <Button confirm={FORCE} onPress={() => updates.force()}>
            Update now
          </Button>
        </div>
      </>
    );
  }
  const sending = isConnected ? 'Sending. Keep this app open.' : 'The connection dropped. Sending goes on when it is back.';
  return (
    <>
      <p class="spread">
        <span role="status">
          {step === 'uploading'
            ? sending
            : step === 'trial'
              ? 'The new firmware is testing itself…'
              : 'The device is restarting…'}
        </span>
        {share !== undefined && percent(share)}
      </p>
      <progress aria-label="Update" value={share ?? 1} />
      {(step === 'uploading' || !isConnected) && cancel}
    </>
  );
}

function Offer({ image, status }: { image: Image; status: UpdateStatus }): VNode {
  const { updates } = useSession();
  const refusal =
    outcomeOf(status, image.info.hash) === 'installed' ? 'this very firmware runs already' : foreseeRefusal(status, image.info);
  if (refusal)
    return (
      <Notice title="The device will not take this file" isCaution>
        <p>{messageOf(refusal)}</p>
      </Notice>
    );
  return (
    <Button kind="primary" onPress={() => updates.start()}>
      Install
    </Button>
  );
}

export function Update(): VNode {
  const { updates } = useSession();
  const { peer } = useConnection();
  const state = useObservable(updates.state);
  const { status, image, step } = state;
  useEffect(() => {
    void attempt(() => peer && updates.readStatus(peer).catch((error: unknown) => peer.link.isOpen && Promise.reject(error)));
  }, [peer]);
  const pick = async (file: File): Promise<void> => {
    updates.select();
    updates.select(await readFile(file, 'an update', MAX_IMAGE_BYTES, (bytes) => ({ bytes, info: inspectImage(bytes) })));
  };
  return (
    <Screen title="Firmware" back="#/settings">
      {!peer && step !== 'restarting' && <LinkState />}
      <div role="status" class="contents">
        <News state={state} />
      </div>
      {status && (
        <Card title={peer ? 'On the device' : 'Last seen on the device'} aside={<Figure>{status.version}</Figure>}>
          <p class="small">
            {status.chip} · {status.board}
          </p>
          {!status.keyHash && (
            <Notice title="This device cannot be updated from a phone, since it was built without an update key." />
          )}
        </Card>
      )}
      {status && (
        <Card title="Update">
          {!isUnderWay(step) && <FileButton label="Choose an update file" disabled={!peer} onPick={pick} />}
          {image && step !== 'installed' && (
            <Labelled label={`Version ${image.info.version}`} detail={`${image.info.chip} · ${size(image.info.bytes)}`} />
          )}
          {isUnderWay(step) && <Progress state={state} />}
          {image && peer && !isUnderWay(step) && step !== 'installed' && <Offer image={image} status={status} />}
        </Card>
      )}
      <p class="small centred">
        The device takes only updates signed with its owner's key. If a new version fails its self-test, the old one returns.
      </p>
    </Screen>
  );
}
