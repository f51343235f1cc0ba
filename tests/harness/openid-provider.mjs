// oidc-provider with its defaults and one client. Arguments: its folder, a port, a redirect address.
import {createRequire} from 'node:module';

const [folder, port, redirect] = process.argv.slice(2);
const {default: Provider} = await import(createRequire(`${folder}/`).resolve('oidc-provider'));
new Provider(`http://127.0.0.1:${port}`, {
  clients: [{client_id: 'grid', client_secret: 'a test secret', redirect_uris: [redirect]}],
  claims: {email: ['email', 'email_verified'], profile: ['given_name', 'family_name', 'groups']},
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({
      sub, given_name: 'Zoë', email: `${sub}@op.example`, email_verified: true, groups: ['heart'],
    }),
  }),
}).listen(port, '127.0.0.1', () => console.log('listening'));
