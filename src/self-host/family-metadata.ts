import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import { Problem } from '../common/problem.ts'
import { createContext } from '../families/context.ts'
import { checkedMetadata, notOffered, withProvider } from './provider-session.ts'

export async function lookUpMetadata(font: FontDeclaration): Promise<FamilyMetadata> {
  const request = { ...font, provider: font.provider ?? 'google' }
  const context = { ...createContext({}, { root: process.cwd() }), files: new Set<string>() }
  try {
    return await withProvider(request, context, async session => {
      const metadata = await checkedMetadata(request, session)
      if (!metadata) throw await notOffered(request, session)
      return metadata
    })
  } catch (error) {
    throw error instanceof Problem
      ? new Error(`[steadyfont] Cannot look up "${font.family}": ${error.message}. ${error.remedy}`)
      : error
  }
}
