import type { VNode } from 'preact';
import type { Hardware } from '../../../src/protocol/hardware.js';
import { describeRadar, howOftenToConnect, listOutputs } from '../../../src/views/device-words.js';
import { useConnection, useIsPaired, useSession } from '../current-session.js';
import { LinkState, WhileConnected } from '../parts/link-state.js';
import { Button, Labelled } from '../ui/controls.js';
import { toast } from '../ui/feedback.js';
import { Card, Screen } from '../ui/layout.js';

const ERASE = {
  title: 'Erase the nights on the device?',
  text: 'The nights on this phone stay. Any other phone loses those that it has not fetched yet.',
  action: 'Erase',
};
const UNPAIR = {
  title: 'Unpair every phone?',
  text: "This one too. To pair again, remove Lullwave in the phone's Bluetooth settings and press the device's button. Home Assistant will need a new key.",
  action: 'Unpair',
};

function HardwareRows({ hardware }: { hardware: Hardware }): VNode {
  const breathing = `It keeps the last ${Math.round(hardware.traceMinutes / 60)} hours of breathing.`;
  return (
    <>
      <Labelled label="Radar" detail={describeRadar(hardware)} />
      <Labelled label="Outputs" detail={listOutputs(hardware, ['alarm', 'light', 'noise', 'switch']) || 'none'} />
      <Labelled label="Storage" detail={`${howOftenToConnect(hardware)} ${hardware.traceMinutes > 0 ? breathing : ''}`} />
    </>
  );
}

export function Device(): VNode {
  const session = useSession();
  const { connection } = session;
  const { peer, name, information, hardware, status, isSynced } = useConnection();
  const isPaired = useIsPaired();
  const sensors = [
    status?.hasRadar && 'radar',
    status?.hasAccelerometer && 'bed movement sensor',
    status?.hasMicrophone && 'microphone',
  ];
  const setClock = async (): Promise<void> => {
    await connection.setClock();
    toast(connection.state.value.clockProblem ?? 'The clock is set.');
  };
  const erase = async (): Promise<void> => {
    const { client } = connection;
    // Otherwise this phone's copy of the night in progress would never get its end and its final stages.
    if (status?.inNight && isSynced) await client.endNight().then(() => client.sync(session.library.store));
    await client.eraseNights();
    toast("The device's nights are erased.");
  };
  const unpair = async (): Promise<void> => {
    await connection.client.forgetBonds();
    session.forgetDevice();
  };
  const unfetched = ' This phone is not up to date, so some nights would be lost for good.';
  return (
    <Screen title="Device" back="#/settings">
      {peer && <LinkState />}
      <WhileConnected>
        <Card title={name ?? 'Lullwave'}>
          <Labelled label="Hardware" detail={`${information?.model}, firmware ${information?.firmwareRevision}`} />
          <Labelled label="Working sensors" detail={sensors.filter(Boolean).join(', ') || 'none'} />
          {hardware && <HardwareRows hardware={hardware} />}
          <Labelled
            label="Clock"
            detail={status?.hasClock ? "Follows this phone's time and zone at each connection" : 'Not set'}
          />
          <Button onPress={setClock}>Set the clock now</Button>
        </Card>
        <Button kind="danger" confirm={isSynced ? ERASE : { ...ERASE, text: ERASE.text + unfetched }} onPress={erase}>
          Erase the nights on the device
        </Button>
        <Button kind="danger" confirm={UNPAIR} onPress={unpair}>
          Unpair every phone
        </Button>
      </WhileConnected>
      {isPaired && <Button onPress={() => session.forgetDevice()}>Stop using this device here</Button>}
    </Screen>
  );
}
