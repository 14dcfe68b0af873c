// Notes each block of sound that the page sends to the speakers: its level on either channel,
// and its pitch as counted from the zero crossings.
window.heard = [];
const connect = AudioNode.prototype.connect;
let tap;

AudioNode.prototype.connect = function (target, ...rest) {
  if (target instanceof AudioDestinationNode) {
    if (!tap) {
      tap = this.context.createScriptProcessor(2048, 2, 2);
      tap.onaudioprocess = ({ inputBuffer: block }) => {
        const channels = [block.getChannelData(0), block.getChannelData(1)];
        const [left, right] = channels.map((samples) => Math.max(...samples.map(Math.abs)));
        const louder = channels[left > right ? 0 : 1];
        const rises = louder.filter((value, at) => value > 0 && louder[at - 1] <= 0).length;
        if (left + right > 0.1) window.heard.push({ left, right, pitch: rises / block.duration });
      };
      connect.call(tap, target);
    }
    connect.call(this, tap);
  }
  return connect.call(this, target, ...rest);
};
